import { completeTable } from 'dtnn';
import { readTable, writeTable } from 'dtnn/io';
import { generator, series } from '../support/series.js';

export const [HOUR, DAY] = [3_600_000, 86_400_000];
export const START = Date.UTC(2024, 4, 1);

export const round = (value, decimals = 1) => Number(value.toFixed(decimals));
export const iso = (time, length = 16) => new Date(time).toISOString().slice(0, length).replace('T', ' ');
export const rms = (errors) => Math.sqrt(errors.reduce((sum, error) => sum + error ** 2, 0) / errors.length);

/** Hourly readings, in which the humidity mirrors the temperature. */
export function weather(length, seed = 1) {
  const { drift } = generator(seed);
  const [warmth, damp] = [drift(length, 0.97), drift(length, 0.95)];
  return series(length, (t) => ({
    time: new Date(START + t * HOUR),
    temp: round(14 + 4 * warmth[t]),
    hum: round(60 - 6 * warmth[t] + 2 * damp[t]),
  }));
}

/** Rows without order, whose grade follows their length. */
export function samples(length, seed = 1) {
  const { normal, random } = generator(seed);
  return series(length, (row) => {
    const kind = Math.floor(3 * random());
    return {
      id: `S${1000 + row}`,
      length: round(10 + 5 * kind + normal()),
      mass: Math.round(100 + 30 * kind + 9 * normal()),
      grade: ['low', 'mid', 'high'][kind],
    };
  });
}

/** A copy with `gap` in a field of the rows that pass. */
export const blanked = (rows, name, passes, gap = null) =>
  rows.map((row, at) => (passes(at) ? { ...row, [name]: gap } : row));

export function toCsv(rows) {
  const text = (cell) => (cell instanceof Date ? iso(cell) : String(cell ?? ''));
  return [Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map(text))]
    .map((cells) => `${cells}\n`)
    .join('');
}

export const open = (content, options, name = 'in.csv') => readTable({ name, bytes: Buffer.from(content) }, options);

/** A file's text after its gaps are filled, and the result. */
export async function fillText(content, { read, write, ...options } = {}, name = 'in.csv') {
  const like = await open(content, read, name);
  const result = await completeTable(like, { effort: 'fast', ...options });
  const { bytes } = await writeTable(result, { like, ...write });
  return { text: Buffer.from(bytes).toString(), bytes, result };
}

export const cellsOf = (text, delimiter = ',') =>
  text
    .trimEnd()
    .split(/\r?\n/)
    .map((line) => line.split(delimiter));

import { expect } from 'vitest';
import { read, write } from '../../../ts/io/index.js';

export const HOUR = 3_600_000;

export const range = (length) => Array.from({ length }, (_, index) => index);
export const lines = (...rows) => `${rows.flat().join('\n')}\n`;
export const toBytes = (content) => (typeof content === 'string' ? new TextEncoder().encode(content) : content);
export const toText = (bytes) => new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);

/** 2024-01-31 08:00 */
export const stamp = (time) => new Date(time).toISOString().slice(0, 16).replace('T', ' ');

export function readTable(content, options = {}, name = 'table.csv') {
  return read({ name, bytes: toBytes(content) }, options);
}

/** The bytes of a table written back with `fill` in every gap. */
export async function filledBytes(content, fill, readOptions = {}, writeOptions = {}) {
  const like = await readTable(content, readOptions);
  const data = like.data.map((value) => (Number.isNaN(value) ? fill : value));
  const [file] = await write({ data, shape: like.shape }, { like, ...writeOptions });
  return file.bytes;
}

export async function filled(content, fill, readOptions = {}, writeOptions = {}) {
  return toText(await filledBytes(content, fill, readOptions, writeOptions));
}

export async function expectRefusal(content, code, message, options = {}) {
  await expect(readTable(content, options)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
}

/** A seeded generator of numbers in [0, 1). */
export function randomNumbers(seed) {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export function shuffled(items, seed = 1) {
  const random = randomNumbers(seed);
  return items
    .map((item) => [random(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
}

/** Four times a day over four days, for two sensors; one row and one cell are absent. */
export const wide = {
  rows: [
    ['time', 'Straße', 'café'],
    ...range(16)
      .filter((step) => step !== 5)
      .map((step) => [
        stamp(Date.UTC(2024, 0, 11) + 6 * step * HOUR),
        `${1000 + step}.25`,
        step === 2 ? '' : `${step}.5`,
      ]),
  ],
  shape: [4, 4, 2],
  data: range(4).flatMap((slot) =>
    range(4).flatMap((day) => {
      const step = 4 * day + slot;
      return step === 5 ? [NaN, NaN] : [1000.25 + step, step === 2 ? NaN : step + 0.5];
    }),
  ),
};

/** Two sensors, three days and two hours; one row is absent. */
export const long = {
  rows: [
    ['sensor', 'date', 'hour', 'flow'],
    ...range(12)
      .filter((index) => index !== 7)
      .map((index) => [
        index < 6 ? 'café 2' : 'café 10',
        `2024-01-1${2 + (Math.floor(index / 2) % 3)}`,
        String(9 + (index % 2)),
        `${1000 + index}.25`,
      ]),
  ],
  shape: [2, 3, 2],
  data: range(12).map((index) => (index === 7 ? NaN : 1000.25 + index)),
};

export const joined = (rows, delimiter = ',') => lines(rows.map((cells) => cells.join(delimiter)));

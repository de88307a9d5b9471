import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DtnnError } from '../../../ts/base/errors.js';
import { read, write } from '../../../ts/io/index.js';
import { parseNumber } from '../../../ts/table/text/numbers.js';
import { parseTable } from '../../../ts/io/table/folded.js';
import {
  filled,
  HOUR,
  joined,
  lines,
  long,
  randomNumbers,
  range,
  readTable,
  shuffled,
  stamp,
  toBytes,
  wide,
} from './tables.js';

const RUNS = Number(process.env.TABLE_RUNS ?? 100);
const settings = { seed: 4, numRuns: RUNS };
const TIMEOUT = RUNS * 600;

const dialects = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  mark: fc.constantFrom('.', ','),
  lineEnd: fc.constantFrom('\n', '\r\n'),
  quoteAll: fc.boolean(),
});
const label = fc.string({ unit: fc.constantFrom(...'ab ,;"\n\t|é北'), maxLength: 5 }).map((text) => `s${text}x`);

function spell(rows, { delimiter, mark, lineEnd, quoteAll }) {
  const cellOf = (cell) => {
    const text = typeof cell === 'number' ? cell.toFixed(2).replace('.', mark) : cell;
    return quoteAll || text.includes(delimiter) || /["\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return rows.map((cells) => cells.map(cellOf).join(delimiter) + lineEnd);
}

test('numbers are parsed to the same bits as by the language', () => {
  const typed = fc.tuple(fc.double({ min: -1e9, max: 1e9, noNaN: true }), fc.integer(), fc.nat(12));
  const property = fc.property(typed, ([real, whole, places]) => {
    for (const text of [real.toFixed(places), (whole / 997).toFixed(places), String(real)]) {
      expect([parseNumber(text, '.'), parseNumber(text.replace('.', ','), ',')]).toEqual([Number(text), Number(text)]);
    }
  });
  fc.assert(property, settings);
});

test('any tensor written as a table reads back', { timeout: TIMEOUT }, async () => {
  const entries = fc.constantFrom(fc.double(), fc.nat(3), fc.nat(5000), fc.constantFrom(NaN, 0, 1, 1.125));
  const tensors = fc
    .tuple(fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 1, maxLength: 4 }), entries)
    .chain(([shape, entry]) => {
      const length = shape.reduce((a, b) => a * b);
      return fc
        .array(entry, { minLength: length, maxLength: length })
        .map((values) => ({ shape, data: Float64Array.from(values) }));
    });
  const property = fc.asyncProperty(tensors, fc.constantFrom('a.csv', 'a.tsv'), async (tensor, name) => {
    const { shape, data } = await read(await write(tensor, { name }));
    expect({ shape, data }).toEqual(tensor);
  });
  await fc.assert(property, settings);
});

test(
  'a long table in any dialect and order keeps its rows and gains the absent ones',
  { timeout: TIMEOUT },
  async () => {
    const labels = fc.uniqueArray(label, { minLength: 2, maxLength: 4 });
    const property = fc.asyncProperty(
      fc.tuple(labels, labels, labels),
      dialects,
      fc.nat(),
      async (keys, dialect, seed) => {
        const random = randomNumbers(seed);
        const all = keys[0].flatMap((p, i) => keys[1].flatMap((q, j) => keys[2].map((r, k) => ({ p, q, r, i, j, k }))));
        const present = all.filter(({ i, j, k }) => Math.sign(i) + Math.sign(j) + Math.sign(k) <= 1 || random() < 0.6);
        const rows = shuffled(present, seed).map(({ p, q, r, i, j, k }) => [p, q, r, 100 * i + 10 * j + k + 0.25]);
        const typed = spell([['p', 'q', 'r', 'n'], ...rows], dialect);
        const output = await filled(typed.join(''), -1);
        for (const line of typed) expect(output).toContain(line);

        const { axes, data, shape } = await readTable(output);
        expect(shape).toEqual(keys.map(({ length }) => length));
        for (const entry of all) {
          const [i, j, k] = [entry.p, entry.q, entry.r].map((text, axis) => axes[axis].labels.indexOf(text));
          const expected = present.includes(entry) ? 100 * entry.i + 10 * entry.j + entry.k + 0.25 : -1;
          expect(data[(i * shape[1] + j) * shape[2] + k]).toBe(expected);
        }
      },
    );
    await fc.assert(property, settings);
  },
);

test('a wide table with rows taken out is restored to the byte', { timeout: TIMEOUT }, async () => {
  const timelines = fc.record({
    step: fc.constantFrom(HOUR / 12, HOUR, 6 * HOUR, 24 * HOUR),
    start: fc.nat(5000),
    isPresent: fc.array(fc.integer({ min: 0, max: 3 }), { maxLength: 90, size: 'max' }),
    names: fc.array(label, { minLength: 1, maxLength: 4 }),
  });
  const property = fc.asyncProperty(timelines, dialects, async ({ step, start, isPresent, names }, dialect) => {
    const kept = [1, 1, 1, ...isPresent, 1];
    const rows = kept.map((keep, at) => [
      stamp(Date.UTC(2024, 0, 1) + (start + at) * step),
      ...names.map(() => (keep ? at + 0.5 : -1)),
    ]);
    const typed = spell([['time', ...names], ...rows], dialect);
    const input = typed.filter((_, at) => at === 0 || kept[at - 1]).join('');
    expect(await filled(input, -1, { timeZone: 'UTC' })).toBe(typed.join(''));
  });
  await fc.assert(property, settings);
});

test(
  'a damaged table gives a typed error, or a tensor that is written back unchanged',
  { timeout: TIMEOUT },
  async () => {
    const random = randomNumbers(9);
    const pick = (items) => items[Math.floor(random() * items.length)];
    const samples = [
      joined(wide.rows),
      joined(long.rows),
      joined(
        long.rows.map((cells) => cells.map((cell) => `"${cell.replace('.', ',')}"`)),
        ';',
      ),
      lines(
        'Title',
        '',
        'date\ttime\ta',
        range(12).map((at) => `10/27/24\t${at > 2 ? at - 1 : at}:00\t${at}`),
        'Total\t\t66',
      ),
      lines(
        'time,id,n',
        range(12).map((at) => `${1706738400 + 60 * (at >> 1)},${at % 2},${at}e-1`),
      ),
      lines(
        range(6).map((row) =>
          range(4)
            .map((column) => row * column)
            .join(),
        ),
      ),
    ].map((text) => [...toBytes(text)]);
    const insertions = [...'",;\t\n\r .-:9e=#\0', '""', '99999999', 'NaN', '+01:00', '\uFEFF'].map((text) => [
      ...toBytes(text),
    ]);
    const mutations = [
      (bytes, at) => bytes.with(at, Math.floor(256 * random())),
      (bytes, at) => bytes.with(at, 48 + Math.floor(10 * random())),
      (bytes) =>
        bytes.map((byte) => (byte >= 48 && byte <= 57 && random() < 0.01 ? 48 + Math.floor(10 * random()) : byte)),
      (bytes, at) => bytes.toSpliced(bytes.indexOf(10, at), bytes.indexOf(10, at + 30) - bytes.indexOf(10, at)),
      (bytes, at) => bytes.toSpliced(at, 0, ...pick(insertions)),
      (bytes, at) => bytes.toSpliced(at, 1 + 20 * random() ** 3),
      (bytes, at) => bytes.toSpliced(at, 0, ...bytes.slice(at, at + 60 * random())),
      (bytes, at) => bytes.slice(0, at + 1),
    ];

    for (const sample of samples) await readTable(Uint8Array.from(sample));
    const outcomes = { read: 0, refused: 0 };
    for (let run = 0; run < 10 * RUNS; run++) {
      let damaged = pick(samples);
      for (let left = pick([1, 1, 2, 4]); left > 0 && damaged.length > 0; left--) {
        damaged = pick(mutations)(damaged, Math.floor(random() * damaged.length));
      }
      const bytes = Uint8Array.from(damaged);
      const context = JSON.stringify(Buffer.from(bytes).toString('latin1'));
      try {
        // Not through `read`, which would turn any exception into a typed error.
        parseTable({ bytes, delimiter: ',', options: {}, maxBytes: 2 ** 32 }, () => undefined);
      } catch (error) {
        expect(error, context).toBeInstanceOf(DtnnError);
        outcomes.refused++;
        continue;
      }
      const like = await readTable(bytes);
      expect(like.data.length, context).toBeLessThan(50_000);
      const [{ bytes: output }] = await write(like, { like });
      const digits = (file) => [...file].filter((byte) => byte >= 48 && byte <= 57).join();
      if (!like.data.includes(NaN)) expect(digits(output), context).toBe(digits(bytes));
      outcomes.read++;
    }

    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(2 * RUNS);
  },
);

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { NumericArray, Tensor } from 'dtnn';
import { read, type Dataset, type NamedBytes, type ReadOptions } from 'dtnn/io';

export const { resolve } = createRequire(import.meta.url);
export const manifest = JSON.parse(readFileSync(resolve('dtnn/package.json'), 'utf8'));
export const COMMAND = join(dirname(resolve('dtnn/package.json')), manifest.bin.dtnn);

/** Runs the command, with the words of a line as its arguments. */
export function dtnn(line: string, { status = 0, input = Uint8Array.of() as Uint8Array } = {}): Buffer {
  const result = spawnSync(process.execPath, [COMMAND, ...line.split(/\s+/)], { input });
  assert.equal(result.status, status, `dtnn ${line}\n${result.stderr}`);
  return result.stdout;
}

export const file = (name: string): NamedBytes => ({ name, bytes: readFileSync(name) });
export const open = (name: string, options?: ReadOptions): Promise<Dataset> => read(file(name), options);
export const values = ({ data }: Tensor<NumericArray>): number[] => Array.from(data as ArrayLike<number>, Number);

export function generate(shape: number[], value: (position: number) => number): Tensor<Float64Array> {
  return { data: Float64Array.from({ length: shape.reduce((a, b) => a * b) }, (_, i) => value(i)), shape };
}

/** Smooth waves from 50 to 150, and the same without a scattered fifth of its entries. */
export const truth = generate([12, 12, 6], (i) => {
  const [row, column, frame] = [Math.floor(i / 72), Math.floor(i / 6) % 12, i % 6];
  return 100 + 50 * Math.sin(row / 4 + frame / 5) * Math.cos(column / 5);
});
export const isGap = (position: number): boolean => (position * position * 0.6180339887) % 1 < 0.2;
export const observed = generate(truth.shape, (i) => (isGap(i) ? NaN : truth.data[i]));
export const mask = generate(truth.shape, (i) => Number(!isGap(i)));
export const GAPS = mask.data.filter((value) => value === 0).length;

/** The mean of the observations would be off by over 20. */
export function assertFilled(result: Tensor<NumericArray>): void {
  assert.deepEqual(result.shape, truth.shape);
  const errors = values(result).map((value, i) => value - truth.data[i]);
  assert.ok(errors.every((error, i) => isGap(i) || error === 0));
  const error = Math.hypot(...errors) / Math.sqrt(GAPS);
  assert.ok(error < 8, `The gaps are off by ${error}.`);
}

export function assertClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-9): void {
  assert.equal(actual.length, expected.length);
  for (let i = 0; i < actual.length; i++) {
    assert.ok(Math.abs(actual[i] - expected[i]) <= tolerance, `Entry ${i} is ${actual[i]}, not ${expected[i]}.`);
  }
}

/** Later versions may add fields, so only those expected are compared. A function stands for any value of its type. */
export function assertHas(actual: unknown, expected: unknown, path = 'value'): void {
  if (typeof expected === 'function') return assert.equal(typeof actual, typeof expected(), path);
  if (typeof expected !== 'object' || expected === null) return assert.equal(actual, expected, `${path} is ${actual}`);
  if (Array.isArray(expected)) assert.equal((actual as unknown[]).length, expected.length, `${path}.length`);
  for (const [key, value] of Object.entries(expected)) {
    assertHas((actual as Record<string, unknown>)[key], value, `${path}.${key}`);
  }
}

export const REPORT = {
  method: 'auto',
  axis: Number,
  observed: truth.data.length - GAPS,
  filled: GAPS,
  tiles: Number,
  iterations: Number,
  converged: Boolean,
  estimatedRmse: Number,
  weights: Object,
  warnings: Array,
  timings: { preparing: Number, calibrating: Number, solving: Number, total: Number },
};

/** Tables that are misread, or not read, without their options: as text, as options, as flags, and what they hold. */
export const TABLES: { text: string; options: ReadOptions; flags: string; shape: number[]; holds: number[] }[] = [
  {
    text: 'a,b,x,y\n1,1,5,0\n1,2,6,0\n2,1,7,0\n2,2,8,0\n',
    options: { keys: ['b', '1'], value: 'x' },
    flags: '--keys b,1 --value x',
    shape: [2, 2],
    holds: [5, 7, 6, 8],
  },
  {
    text: '10,20\n1,2\n3,4\n5,6\n7,8\n',
    options: { keys: [], header: true, period: 2 },
    flags: '--no-keys --header --period 2',
    shape: [2, 2, 2],
    holds: [1, 2, 5, 6, 3, 4, 7, 8],
  },
  {
    text: '1,234;5,678\n2,500;3,125\n',
    options: { header: false, decimal: ',' },
    flags: '--no-header --decimal ,',
    shape: [2, 2],
    holds: [1.234, 5.678, 2.5, 3.125],
  },
  {
    text: 'time,caf\xe9,b\n01/02/2024 00:00,1,2\n01/02/2024 12:00,3,4\n02/02/2024 00:00,5,6\n02/02/2024 12:00,7,8\n',
    options: {
      encoding: 'windows-1252',
      dateOrder: 'dmy',
      timeZone: 'Europe/Berlin',
      period: '1d',
      value: ['café', 'b'],
    },
    flags: '--encoding windows-1252 --date-order dmy --time-zone Europe/Berlin --period 1d --value café,b',
    shape: [2, 2, 2],
    holds: [1, 2, 5, 6, 3, 4, 7, 8],
  },
];

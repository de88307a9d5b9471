import { readFileSync } from 'node:fs';
import { read } from '../../dist/io.js';
import { createMask } from '../../dist/metrics.js';
import { sampleVideo, withGaps } from '../../ts/samples/index.js';

/** The tensor in a file, or without one a generated video of the paper's size. */
export async function loadTruth(path?: string) {
  if (!path) return sampleVideo({ shape: [144, 176, 50] });
  const { data, shape } = await read({ name: path, bytes: readFileSync(path) });
  return { data, shape };
}

export const halfObserved = (truth) => withGaps(truth, createMask(truth.shape, { rate: 0.5 }));

export const rounded = (row, digits = 2) =>
  Object.fromEntries(Object.entries(row).map(([key, value]) => [key, Number(Number(value).toFixed(digits))]));

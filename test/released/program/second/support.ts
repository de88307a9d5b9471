import assert from 'node:assert/strict';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { NumericArray, Tensor } from 'dtnn';
import type { NamedBytes } from 'dtnn/io';
import { file, generate, isGap, observed, truth, values } from '../support.js';

/** A file, or all those of a store. */
export const filesAt = (path: string): NamedBytes[] =>
  statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesAt(join(path, name))) : [file(path)];

export const emptyIn = (tensor: Tensor<NumericArray>): number => values(tensor).filter(Number.isNaN).length;

/** The first two rows of the picture, which have 144 entries, and the data with nothing observed there. */
export const land = generate([12, 12], (i) => Number(i < 24));
export const coast = generate(truth.shape, (i) => (i < 144 ? NaN : observed.data[i]));

/** One reading is a hundred times too large. */
export const BAD = 430;
export const spiked = generate(truth.shape, (i) => (i === BAD ? 1e4 : observed.data[i]));
assert.ok(!isGap(BAD));

/** 96 hours of a level and a state. The level lacks hour 20 and hours 40 to 47, and the state hour 30. */
export const level = (hour: number): number => Number((20 + 5 * Math.sin((hour * Math.PI) / 12)).toFixed(2));
export const log = generate([96, 2], (i) => {
  const hour = i >> 1;
  if (i % 2) return hour === 30 ? NaN : 1 + 2 * (Math.floor(hour / 12) % 2);
  return hour === 20 || (hour >= 40 && hour < 48) ? NaN : level(hour);
});
export const LOG_TEXT = [
  'time,level,state',
  ...Array.from({ length: 96 }, (_, hour) =>
    [new Date(Date.UTC(2024, 0, 1, hour)).toISOString(), log.data[2 * hour] || '', log.data[2 * hour + 1] || ''].join(),
  ),
].join('\n');

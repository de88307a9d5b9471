// What both engines make of the errors at hidden readings, once `cpp/trust` has predicted the size of each.
import { dot } from '../../../base/statistics.js';

/** The levels at which the distribution of the errors is kept. */
const LEVELS = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.925, 0.95, 0.975, 0.99, 0.995];
export const QUANTILE_COUNT = LEVELS.length;

/** A quantile needs this many errors beyond it. */
const TAIL = 10;

/** Further out than the level that is `known`, the errors are taken to follow Student's t with 4 degrees of freedom. */
function beyond(quantile: number, known: number, level: number): number {
  return (quantile * studentWidth(level)) / studentWidth(known);
}

/** Half the width of that distribution's central interval, which has a closed form. */
function studentWidth(level: number): number {
  const root = Math.sqrt(1 - level ** 2);
  return 2 * Math.sqrt(Math.cos(Math.acos(root) / 3) / root - 1);
}

/** A summary of errors, each divided by its predicted size, from which `widthAt` gives any interval. */
export function quantilesOf(ratios: ArrayLike<number>): number[] {
  const sorted = new Float64Array(ratios).map(Math.abs).sort();
  const at = (level: number): number => sorted[Math.floor(level * sorted.length)];
  const outermost = 1 - TAIL / Math.max(sorted.length, 2 * TAIL);
  return LEVELS.map((level) => (level <= outermost ? at(level) : beyond(at(outermost), outermost, level)));
}

/** Half the width of an interval at this level, in units of the predicted size. */
export function widthAt(quantiles: readonly number[], level: number): number {
  const above = LEVELS.findIndex((known) => known > level);
  if (above < 0) return beyond(quantiles[QUANTILE_COUNT - 1], LEVELS[QUANTILE_COUNT - 1], level);
  const share = (level - LEVELS[above - 1]) / (LEVELS[above] - LEVELS[above - 1]);
  return quantiles[above - 1] + share * (quantiles[above] - quantiles[above - 1]);
}

export function meanSquare(values: ArrayLike<number>): number {
  return dot(values, values) / values.length;
}

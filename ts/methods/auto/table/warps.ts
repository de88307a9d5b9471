// Roots and logarithms, for variables whose changes grow with their level.

import type { FloatArray } from '../../../base/tensor.js';
import { sampleOf } from './traits.js';

export const WARPS = ['linear', 'root', 'log'] as const;
export type Warp = (typeof WARPS)[number];

/** Box and Cox's lambda. */
const POWERS: Record<Warp, number> = { linear: 1, root: 0.5, log: 0 };
/** Each stronger warp must raise the log-likelihood of a reading by this much. */
const MARGIN = 0.015;
/** Where the high readings are less than this many times the low ones, a warp is all but straight. */
const LEAST_SPAN = 2;
/** Readings span decades where their quartiles differ by this factor. */
const DECADES = 8;
/** The log of a series that dips below this share of its median would be mostly the noise of those dips. */
const DIP = 0.05;

export function warped(warp: Warp, value: number): number {
  return warp === 'linear' ? value : warp === 'root' ? Math.sqrt(value) : Math.log(value);
}

export function unwarped(warp: Warp, value: number): number {
  return warp === 'linear' ? value : warp === 'root' ? Math.max(value, 0) ** 2 : Math.exp(value);
}

/** Something on each of a variable's two scales. */
export interface OnScales<Value> {
  /** The scale on which errors are weighed: the log where the readings span decades, and else their own. */
  plain: Value;
  /** The scale on which the changes are most alike, which suits a linear model. */
  even: Value;
}

export const UNWARPED: OnScales<Warp> = { plain: 'linear', even: 'linear' };

/** `sample` is a rising sample of the readings, and `lowest` the least of all. */
export function chooseWarps(
  readings: FloatArray,
  sample: Float64Array,
  lowest: number,
  ordered: boolean,
): OnScales<Warp> {
  const sorted = sample.subarray(sample.lastIndexOf(0) + 1);
  const quantile = (share: number): number => sorted[Math.floor(share * sorted.length)];
  if (lowest < 0 || sorted.length < 20 || quantile(0.95) < LEAST_SPAN * quantile(0.05)) return UNWARPED;

  const positive = sampleOf(readings, 0);
  const spansDecades = quantile(0.75) > DECADES * quantile(0.25);
  const floor = ordered && !spansDecades ? DIP * quantile(0.5) : 0;
  const fits = WARPS.map((warp) => stepsUnder(warp, positive, ordered));
  // Box and Cox's likelihood, for Laplace steps.
  const losses = WARPS.slice(0, lowest > floor ? 3 : 2).map(
    (warp, n) => Math.log(fits[n].step / (POWERS[warp] || 1)) + (1 - POWERS[warp]) * (fits[2].mean + 2 * MARGIN),
  );
  const best = WARPS[Math.max(losses.indexOf(Math.min(...losses)), 0)];
  return { plain: best === 'log' && spansDecades ? 'log' : 'linear', even: best };
}

/** The mean of the warped readings, and their mean step: from one to the next, or without order from the mean. */
function stepsUnder(warp: Warp, readings: Float64Array, ordered: boolean): { mean: number; step: number } {
  const values = new Float64Array(readings.length);
  let [mean, step] = [0, 0];
  for (let n = 0; n < values.length; n++) mean += (values[n] = warped(warp, readings[n])) / values.length;
  for (let n = 0; n < values.length; n++) step += Math.abs(values[n] - (ordered && n > 0 ? values[n - 1] : mean));
  return { mean, step: step / values.length };
}

// Roots and logarithms, for variables whose changes grow with their level.
import { mean, quantile } from '../../../base/statistics.js';

export interface Warp {
  name: 'linear' | 'root' | 'log';
  forward: (value: number) => number;
  back: (warped: number) => number;
  /** Box and Cox's lambda. */
  power: number;
}

export const LINEAR: Warp = { name: 'linear', forward: (value) => value, back: (warped) => warped, power: 1 };
const ROOT: Warp = { name: 'root', forward: Math.sqrt, back: (warped) => Math.max(warped, 0) ** 2, power: 0.5 };
const LOG: Warp = { name: 'log', forward: Math.log, back: Math.exp, power: 0 };

/** Each stronger warp must raise the log-likelihood of a reading by this much. */
const MARGIN = 0.015;
/** Where the high readings are less than this many times the low ones, a warp is all but straight. */
const LEAST_SPAN = 2;
/** Readings span decades where their quartiles differ by this factor. */
const DECADES = 8;
/** The log of a series that dips below this share of its median would be mostly the noise of those dips. */
const DIP = 0.05;

export interface Warps {
  /** The scale on which errors are weighed: the log where the readings span decades, and else their own. */
  plain: Warp;
  /** The scale on which the changes are most alike, which suits a linear model. */
  even: Warp;
}

/** `readings` are in the rows' order. */
export function chooseWarps(readings: readonly number[], lowest: number, ordered: boolean): Warps {
  const positive = readings.filter((value) => value > 0);
  const span = quantile(positive, 0.95) / quantile(positive, 0.05);
  if (lowest < 0 || positive.length < 20 || span < LEAST_SPAN) return { plain: LINEAR, even: LINEAR };

  // Box and Cox's likelihood, for Laplace steps from one reading to the next, or from the mean.
  const meanLog = mean(positive.map(Math.log));
  const loss = ({ forward, power }: Warp): number => {
    const warped = positive.map(forward);
    const centre = mean(warped);
    const steps = warped.map((value, n) => Math.abs(value - (ordered && n > 0 ? warped[n - 1] : centre)));
    return Math.log(mean(steps) / (power || 1)) + (1 - power) * (meanLog + 2 * MARGIN);
  };
  const spansDecades = quantile(positive, 0.75) > DECADES * quantile(positive, 0.25);
  const floor = ordered && !spansDecades ? DIP * quantile(positive, 0.5) : 0;
  const warps = lowest > floor ? [LINEAR, ROOT, LOG] : [LINEAR, ROOT];
  const losses = warps.map(loss);
  const best = warps[losses.indexOf(Math.min(...losses))];
  if (best === LOG && spansDecades) return { plain: LOG, even: LOG };
  return { plain: LINEAR, even: best };
}

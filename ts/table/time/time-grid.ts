import { DAY, MINUTE, SECOND } from './dates.js';
import { commonest } from '../collections.js';

/** Evenly spaced points from the earliest time to the latest. */
export interface TimeGrid {
  /** Undefined for calendar months, which differ in length. */
  step: number | undefined;
  count: number;
  /** The point of each time that was given. */
  points: number[];
  timeAt: (point: number) => number;
  /** Whether some times had to be rounded to fit. */
  isRounded: boolean;
}

/** Why there is no grid: the usual step, and the index of a time that is off it. */
export interface Misfit {
  step: number;
  stray: number;
  /** Whether most times keep the step. */
  isRare: boolean;
}

export function fitGrid(times: readonly number[], isCount: boolean): TimeGrid | Misfit {
  const exact = (isCount ? undefined : monthlyGrid(times)) ?? evenGrid(times, false);
  if (isCount) return exact;
  // A logger's stamps wander by a second or so. Rounding is harmless if it keeps them all apart.
  const distinct = new Set(times).size;
  let best = exact;
  for (const resolution of [SECOND, MINUTE]) {
    const rounded = times.map((time) => Math.round(time / resolution) * resolution);
    if (rounded.every((time, index) => time === times[index]) || new Set(rounded).size < distinct) continue;
    const grid = evenGrid(rounded, true);
    if ('count' in grid && !('count' in best && best.count <= grid.count)) best = grid;
  }
  return best;
}

/**
 * Whether the times only happen to lie on the grid, as any dates lie on a grid of days. If rows are absent from a
 * regular series, many of the others are still one step apart.
 */
export function isIncidental({ step, points }: TimeGrid): boolean {
  const sorted = sortedDistinct(points);
  const neighbours = sorted.filter((point, at) => point - sorted[at - 1] === 1).length;
  const isResolution = step === undefined || [1, SECOND, MINUTE, DAY].includes(step);
  return neighbours < (isResolution ? 0.3 : 0.15) * (sorted.length - 1);
}

function sortedDistinct(times: readonly number[]): number[] {
  return [...new Set(times)].sort((a, b) => a - b);
}

export function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

export function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}

function evenGrid(times: readonly number[], isRounded: boolean): TimeGrid | Misfit {
  const sorted = sortedDistinct(times);
  const [first] = sorted;
  const steps = sorted.slice(1).map((time, index) => time - sorted[index]);
  const usual = commonest(steps.sort((a, b) => a - b)).item ?? 1;
  const step = steps.reduce(greatestCommonDivisor, usual);
  const count = (sorted[sorted.length - 1] - first) / step + 1;
  if (step < usual) {
    // With many rows absent the commonest step may be a multiple of the true one. But one stray time must not make a
    // much finer grid, in which nearly every row would be invented.
    const phase = commonest(sorted.map((time) => modulo(time, usual)));
    const strays = sorted.length - phase.count;
    const isDense = 2 * sorted.length > count + 2;
    if (!isDense && (strays <= Math.max(1, 0.1 * sorted.length) || count > 20 * sorted.length)) {
      return {
        step: usual,
        stray: times.findIndex((time) => modulo(time, usual) !== phase.item),
        isRare: 2 * strays < sorted.length,
      };
    }
  }
  const points = times.map((time) => (time - first) / step);
  return { step, count, points, timeAt: (point) => first + point * step, isRounded };
}

/** For times that all fall on the same day of a month, or all on its last. */
function monthlyGrid(times: readonly number[]): TimeGrid | undefined {
  const dayOfMonth = (time: number): number => new Date(time).getUTCDate();
  const shift = times.every((time) => dayOfMonth(time + DAY) === 1) ? -DAY : (dayOfMonth(times[0]) - 1) * DAY;
  const offset = shift + modulo(times[0], DAY);
  const isMonthly = (time: number): boolean => modulo(time - offset, DAY) === 0 && dayOfMonth(time - offset) === 1;
  if (!times.every(isMonthly) || times.every((time) => time === times[0])) return undefined;
  const months = times
    .map((time) => new Date(time - offset))
    .map((date) => 12 * date.getUTCFullYear() + date.getUTCMonth());
  const grid = evenGrid(months, false);
  if (!('count' in grid)) return undefined;
  const timeAt = (point: number): number => Date.UTC(2000, grid.timeAt(point) - 12 * 2000) + offset;
  return { ...grid, step: undefined, timeAt };
}

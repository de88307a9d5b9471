// The guard of series. Rows without order have no trivial fill to be held against, and `restrain` keeps them in range.
import { clamp } from '../../../base/statistics.js';
import type { Run } from '../../../pipeline/run.js';
import { guardedReach, guardedVariance } from '../guard.js';
import type { FilledColumn } from './answer.js';
import { stepsBetween } from './clock.js';
import { decoderOf, isNumeric } from './coding.js';
import type { TableSettings } from './settings.js';
import type { Sheet } from './sheet.js';

/** A shorter gap may hide a real leap, which the other variables show. */
const LEAST_RUN = 6;
/** Many times the error, or the usual step. */
const FAR = 4;
/** The steps between so many readings at a gap's end tell how lively the series is there. */
const NEARBY = 8;

/**
 * Puts straight lines in the gaps whose fill jumps at every reading that it meets, and is far from that line all along.
 * A fill that follows a cycle or another variable may be as far from it, but joins its readings. Returns their count.
 */
export async function guardSeries(
  { ordered, starts, times, variables }: Sheet,
  answers: readonly FilledColumn[],
  { level, limits }: TableSettings,
  run: Run,
): Promise<number> {
  let count = 0;
  for (const [n, { model, readings }] of variables.entries()) {
    const answer = answers[n];
    if (!ordered || !isNumeric(model) || model.idle || answer.count < LEAST_RUN) continue;
    const { values, filled, lower, upper } = answer;
    const { warp, spread } = model.features[0].plain;
    const [decode, usual] = [decoderOf(model, limits), warp === 'linear' ? model.step * spread : Infinity];

    /** `ends` are the rows of the readings before and after, of which a gap at an end has one. */
    const guardGap = (first: number, end: number, ends: readonly number[]): void => {
      const step = Math.max(usual, ...ends.map((row) => liveliness(readings, row, row < first ? -1 : 1)));
      const jumpsAt = (row: number): boolean => {
        const beside = clamp(row, first, end - 1);
        return Math.abs(values[beside] - readings[row]) > FAR * step * Math.max(stepsBetween(times, row, beside), 1);
      };
      if (!ends.every(jumpsAt)) return;
      const [before, after] = [ends[0], ends[ends.length - 1]];
      const lineAt = (row: number): number =>
        readings[before] +
        (after > before
          ? ((readings[after] - readings[before]) * (times[row] - times[before])) / (times[after] - times[before])
          : 0);
      // As in a random walk.
      const varianceAt = (row: number): number =>
        step ** 2 * Math.min(...ends.map((at) => stepsBetween(times, at, row)));
      const rows = Array.from({ length: end - first }, (_, k) => first + k);
      if (!rows.every((row) => (values[row] - lineAt(row)) ** 2 > FAR ** 2 * varianceAt(row))) return;
      for (const row of rows) {
        values[row] = decode([lineAt(row)]);
        answer.error = Math.sqrt((answer.error ?? 0) ** 2 + guardedVariance(varianceAt(row)) / answer.count);
        if (level === undefined || !lower || !upper) continue;
        lower[row] = Math.min(lower[row], decode([values[row] - guardedReach(varianceAt(row), level)]));
        upper[row] = Math.max(upper[row], decode([values[row] + guardedReach(varianceAt(row), level)]));
      }
      count += rows.length;
    };
    const guardSegments = (from: number, to: number): void => {
      for (let k = from; k < to; k++) {
        const own = filled.subarray(0, starts[k + 1]);
        for (let first = own.indexOf(1, starts[k]), end = first; first >= 0; first = end = own.indexOf(1, end)) {
          while (own[end]) end++;
          if (end - first < LEAST_RUN) continue;
          const ends = [first - 1, end].filter(
            (row) => row >= starts[k] && row < own.length && !Number.isNaN(readings[row]),
          );
          if (ends.length > 0) guardGap(first, end, ends);
        }
      }
    };
    await run.inSlices(starts.length - 1, guardSegments, readings.length / (starts.length - 1));
  }
  return count;
}

/** The greatest step among the readings from a row on, in one direction. */
function liveliness(readings: ArrayLike<number>, row: number, way: number): number {
  let greatest = 0;
  for (let n = 0, at = row; n < NEARBY; n++, at += way)
    greatest = Math.max(greatest, Math.abs(readings[at + way] - readings[at]) || 0);
  return greatest;
}

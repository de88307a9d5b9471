// What holds of every interval, whichever method made it.
import { allocate, typeOf } from '../../base/allocate.js';
import { clamp } from '../../base/statistics.js';
import type { FloatArray } from '../../base/tensor.js';
import { markNaN } from '../parts/gap-map.js';
import type { Problem } from '../problem.js';
import type { Interval } from '../result.js';
import type { Run } from '../run.js';

/** So many entries without an estimate among them are copied at once. */
const STRETCH = 512;

/** Laid out as the problem's values, in their units and of their type. */
export interface Bounds {
  lower: FloatArray;
  upper: FloatArray;
}

/** 1 for each gap. It is taken before the method fills them. */
export async function markGaps(values: FloatArray, run: Run): Promise<Uint8Array> {
  const gaps = new Uint8Array(values.length);
  await run.inSlices(values.length, (start, end) => markNaN(values, gaps, start, end));
  return gaps;
}

/**
 * Makes a method's bounds keep to the limits and hold the fill, and equal the value where that is not an estimate. A
 * bound that the method does not know, being absent or NaN, is the end of the observations' range.
 */
export async function finishInterval(
  problem: Problem,
  bounds: Bounds | undefined,
  gaps: Uint8Array,
  outliers: Uint8Array | undefined,
  run: Run,
): Promise<Interval | undefined> {
  const { values, shape, level, scale } = problem;
  if (level === undefined) return undefined;
  const [low, high] = problem.limits;
  const [least, most] = [Math.max(problem.lowest, scale.lowest), Math.min(problem.highest, scale.highest)];
  const replaced = problem.outliers === 'replace' ? outliers : undefined;
  const unknown = (): FloatArray => allocate(typeOf(values), values.length).fill(NaN);
  const { lower, upper } = bounds ?? { lower: unknown(), upper: unknown() };
  const finishEach = (start: number, end: number): void => {
    for (let i = start; i < end; i++) {
      if (gaps[i] === 1 || replaced?.[i] === 1) {
        lower[i] = Math.min(clamp(Number.isNaN(lower[i]) ? least : lower[i], low, high), values[i]);
        upper[i] = Math.max(clamp(Number.isNaN(upper[i]) ? most : upper[i], low, high), values[i]);
      } else {
        lower[i] = upper[i] = values[i];
      }
    }
  };
  await run.inSlices(values.length, (start, end) => {
    for (let from = start; from < end; from += STRETCH) {
      const to = Math.min(from + STRETCH, end);
      if (replaced ?? gaps.subarray(from, to).includes(1)) finishEach(from, to);
      else for (const bound of [lower, upper]) bound.set(values.subarray(from, to), from);
    }
  });
  return { level, lower: { data: lower, shape: [...shape] }, upper: { data: upper, shape: [...shape] } };
}

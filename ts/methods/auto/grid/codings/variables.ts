// A stack of maps in different units, such as temperature over pressure. Each is standardised.
import { allocate } from '../../../../base/allocate.js';
import { clamp, sum } from '../../../../base/statistics.js';
import type { Problem } from '../../../../pipeline/problem.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Layout } from '../../../../pipeline/tiles/layout.js';
import { derivedProblem } from '../derived.js';
import type { Coder } from './coder.js';

export async function variableCoder(problem: Problem, layout: Layout, axis: number, run: Run): Promise<Coder> {
  const { values, limits, excluded, level, outliers } = problem;
  const { length, stride } = problem.axes[axis];
  const slices = Array.from({ length }, () => ({ count: 0, mean: 0, squares: 0, lowest: Infinity, gaps: 0 }));
  const forEachEntry = (visit: (i: number, slice: number) => void): Promise<void> =>
    run.inSlices(values.length, (start, end) => {
      for (let i = start; i < end; i++) visit(i, Math.floor(i / stride) % length);
    });
  await forEachEntry((i, n) => {
    const slice = slices[n];
    if (Number.isNaN(values[i])) {
      slice.gaps += +!excluded?.[i];
      return;
    }
    const distance = values[i] - slice.mean;
    slice.mean += distance / ++slice.count;
    slice.squares += distance * (values[i] - slice.mean);
    slice.lowest = Math.min(slice.lowest, values[i]);
  });
  const spreads = slices.map(({ squares, count }) => Math.sqrt(squares / count) || 0);
  const restore = (value: number, n: number): number =>
    clamp(Math.max(slices[n].mean + spreads[n] * value, slices[n].lowest < 0 ? -Infinity : 0), ...limits);

  return {
    count: 1,
    layout,
    async encode() {
      const standard = allocate(Float32Array, values.length);
      await forEachEntry((i, n) => (standard[i] = (values[i] - slices[n].mean) / (spreads[n] || 1)));
      return { ...(await derivedProblem(standard, problem, run)), excluded, level, outliers };
    },
    async decode(_, filled, outcome) {
      const replaced = outliers === 'replace' ? outcome.outliers : undefined;
      const bounds = outcome.interval;
      const interval = bounds && { lower: values.slice(), upper: values.slice() };
      await forEachEntry((i, n) => {
        if (!Number.isNaN(values[i]) && !replaced?.[i]) return;
        values[i] = restore(filled.values[i], n);
        if (!bounds || !interval) return;
        interval.lower[i] = restore(bounds.lower[i], n);
        interval.upper[i] = restore(bounds.upper[i], n);
      });
      const variance = sum(slices.map(({ gaps }, n) => gaps * spreads[n] ** 2)) / sum(slices.map(({ gaps }) => gaps));
      const error = (outcome.estimatedRmse ?? NaN) * Math.sqrt(variance);
      return { ...outcome, interval, estimatedRmse: Number.isNaN(error) ? null : error };
    },
  };
}

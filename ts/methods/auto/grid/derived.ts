import type { Hints } from '../../../base/hints.js';
import type { FloatArray } from '../../../base/tensor.js';
import { resolveAxes } from '../../../pipeline/axes.js';
import { scaleOf } from '../../../pipeline/input/scale.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Run } from '../../../pipeline/run.js';

/** A problem of numbers that were made from the caller's, so none is wild. Undefined if they are all the same. */
export async function derivedProblem(
  values: FloatArray,
  { shape, seed, ...hints }: Hints & Pick<Problem, 'shape' | 'seed'>,
  run: Run,
): Promise<Problem | undefined> {
  const observations = { values, shape, observed: 0, lowest: Infinity, highest: -Infinity };
  await run.inSlices(values.length, (start, end) => {
    for (let i = start; i < end; i++) {
      if (Number.isNaN(values[i])) continue;
      observations.observed++;
      observations.lowest = Math.min(observations.lowest, values[i]);
      observations.highest = Math.max(observations.highest, values[i]);
    }
  });
  const { lowest, highest } = observations;
  if (!(lowest < highest)) return undefined;
  const scale = await scaleOf(observations, [lowest, highest], run);
  return {
    ...observations,
    scale,
    limits: [-Infinity, Infinity],
    ...resolveAxes(shape, hints),
    draws: 0,
    outliers: 'trust',
    seed,
    onPreview: undefined,
  };
}

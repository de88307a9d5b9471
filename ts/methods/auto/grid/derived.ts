import type { Hints } from '../../../base/hints.js';
import type { FloatArray } from '../../../base/tensor.js';
import { resolveAxes } from '../../../pipeline/axes.js';
import { observationsOf } from '../../../pipeline/input/read.js';
import { scaleOf } from '../../../pipeline/input/scale.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Run } from '../../../pipeline/run.js';

/** A problem of numbers that were made from the caller's, so none is wild. Its span is 0 if they are all the same. */
export async function derivedProblem(
  values: FloatArray,
  { shape, seed, draws = 0, ...hints }: Hints & Pick<Problem, 'shape' | 'seed'> & { draws?: number },
  run: Run,
): Promise<Problem> {
  const observations = await observationsOf(values, shape, run);
  const { lowest, highest, observed } = observations;
  const scale = await scaleOf(observations, [lowest, highest], run);
  return {
    ...observations,
    wanted: values.length - observed,
    scale,
    limits: [-Infinity, Infinity],
    ...resolveAxes(shape, hints),
    draws,
    outliers: 'trust',
    seed,
    onPreview: undefined,
  };
}

import type { FloatArray, Tensor } from '../../base/tensor.js';
import type { Problem } from '../problem.js';
import type { Run } from '../run.js';
import { blankWhere } from './blank.js';

/**
 * Every version of a filled problem. `later` are those after the first. Data that is constant or has no gaps has
 * none, since its versions are all alike.
 */
export async function finishDraws(
  { values, shape, draws, excluded }: Problem,
  later: readonly FloatArray[] | undefined,
  run: Run,
): Promise<Tensor[]> {
  const others = later ?? Array.from({ length: draws - 1 }, () => values.slice());
  for (const data of others) await blankWhere(excluded, data, run);
  return [values, ...others].map((data) => ({ data, shape: [...shape] }));
}

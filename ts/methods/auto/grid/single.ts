// One of the grid's estimators by itself, for the table engine, which lays a series' cycles side by side.
import type { Effort } from '../../../pipeline/options.js';
import type { Run } from '../../../pipeline/run.js';
import { findGeometry } from '../route/geometry.js';
import { fillFromGrid, toGrid } from './convert.js';
import { derivedProblem } from './derived.js';
import { describe } from './describe/scene.js';
import type { Estimator } from './estimators/estimator.js';
import { solve } from './solve/plan.js';

/** Fills the NaN of a row-major array in place. `axis` is the one that the tubes run along. */
export async function estimateGrid(
  values: Float32Array,
  shape: number[],
  { axis, estimator, effort, seed }: { axis: number; estimator: Estimator; effort: Effort; seed: number },
  run: Run,
): Promise<void> {
  const problem = await derivedProblem(values, { shape, seed }, run);
  if (!(problem.scale.span > 0)) return void values.fill(problem.observed > 0 ? problem.lowest : 0);
  const [{ layout, traits }] = findGeometry(problem, axis);
  const grid = await toGrid(problem, layout, run);
  const scene = await describe(grid, { ...traits, effort, seed, wantsIntervals: false, reusable: false }, run);
  await solve(grid, [[{ estimator, weights: [0, 1, 1] }]], { ...scene, shots: [0] }, run);
  await fillFromGrid(values, grid, problem, layout, run);
}

// The default method on a grid: describe it, propose estimators, validate them, and solve.
import { sum } from '../../base/statistics.js';
import type { Effort } from '../../pipeline/options.js';
import type { Problem } from '../../pipeline/problem.js';
import type { Run } from '../../pipeline/run.js';
import type { Layout } from '../../pipeline/tiles/layout.js';
import type { Outcome } from '../method.js';
import { findGeometry, type Geometry } from './describe/axes.js';
import { describe, type Scene } from './describe/scene.js';
import { ESTIMATORS } from './estimators/index.js';
import { checkFinite, fillFromGrid, toGrid, type Grid } from './grid.js';
import { sharesOf, solve } from './solve/plan.js';
import { previewer } from './solve/previews.js';
import { choosePlan, trialsFor } from './validate/choose.js';
import { errorsOf, meanSquare } from './validate/contest.js';
import { betterOrder } from './validate/depth-axis.js';

/** Fills the gaps of the problem's values. `axis` is the caller's choice of the depth. */
export async function solveAsGrid(
  problem: Problem,
  axis: number | undefined,
  effort: Effort,
  run: Run,
): Promise<Outcome> {
  run.enter('calibrating', 0.2);
  const { grid, scene, layout } = await layOut(problem, findGeometry(problem, axis), effort, run);
  const proposed = ESTIMATORS.filter((estimator) => estimator.applies(scene));
  const { plan, evidence } = await choosePlan(grid, proposed, scene, run);

  run.enter('solving', 0.99);
  const tally = { tiles: 0, iterations: 0 };
  const preview = previewer(problem, layout, run);
  await solve(grid, plan, scene, run, {
    onProgress: (share) => run.advance(share),
    async onTile(solved, shot) {
      tally.tiles++;
      tally.iterations = Math.max(tally.iterations, solved.rounds);
      await preview?.(solved, shot);
    },
  });
  await checkFinite(grid, run);
  await fillFromGrid(problem.values, grid.values, problem, layout, run);

  const shares = sharesOf(plan, scene);
  const error =
    sum(evidence.map(({ trials, solved }) => scene.counts[trials.kind] * meanSquare(errorsOf(solved)))) /
    sum(evidence.map(({ trials }) => scene.counts[trials.kind]));
  return {
    axis: layout[2].number ?? (layout[3].length > 1 ? layout[3].number : null),
    ...tally,
    converged: true,
    estimatedRmse: evidence.length > 0 ? Math.sqrt(error) * problem.scale.span : null,
    weights: Object.fromEntries(ESTIMATORS.map(({ name }) => [name, shares.get(name) ?? 0])),
  };
}

/** The problem as a described grid. Where its depth axis is in doubt, the others are tried. */
async function layOut(
  problem: Problem,
  geometry: Geometry,
  effort: Effort,
  run: Run,
): Promise<{ grid: Grid; scene: Scene; layout: Layout }> {
  const { layout, traits, settled } = geometry;
  const grid = await toGrid(problem, layout, run);
  const scene = await describe(grid, traits, problem, effort, run);
  if (settled) return { grid, scene, layout };
  const commonest = trialsFor(grid, scene).reduce((a, b) => (scene.counts[a.kind] >= scene.counts[b.kind] ? a : b));
  const order = await betterOrder(await commonest.take(effort === 'fast' ? 2 : 4, run), scene, run);
  if (!order) return { grid, scene, layout };
  const [rows, cols, depth, channels] = order.map((axis) => layout[axis]);
  const [change, ordered] = [order.map((axis) => traits.change[axis]), order.map((axis) => traits.ordered[axis])];
  const turned = { ...traits, change, ordered, depthRole: traits.depthRole === 'space' ? traits.depthRole : undefined };
  return layOut(problem, { layout: [rows, cols, depth, channels], traits: turned, settled: true }, effort, run);
}

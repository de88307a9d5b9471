// The default method: several estimates in each tile, blended by how well they fill hidden observations.
import type { AutoOptions } from '../../options.js';
import { chooseLayout, givenLayout } from '../auto/axis.js';
import { calibrate } from '../auto/calibrate.js';
import { Census } from '../auto/census.js';
import { tilingFor } from '../auto/cuts.js';
import { EFFORTS, type EffortLevel } from '../auto/effort.js';
import { tileJob } from '../auto/tile-job.js';
import { ESTIMATES } from '../auto/weights.js';
import { fillWideHoles } from '../auto/wide-holes.js';
import { solveTiles } from '../jobs.js';
import { layoutOf, type Layout } from '../layout.js';
import type { Method, Outcome, Problem } from '../method.js';
import { oneOf } from '../rules.js';
import type { Run } from '../run.js';

/** The observations that the tiles keep from their drafts, to score those on. */
const HIDDEN = { count: 5000, leastShare: 0.03, mostShare: 0.05 };

export const auto: Method<AutoOptions> = {
  rules: { effort: oneOf(...Object.keys(EFFORTS)) },
  plan(shape, { axis, effort: name = 'balanced' }) {
    const effort = EFFORTS[name];
    const given = axis === undefined ? undefined : givenLayout(shape, axis);
    return {
      jobs: Infinity,
      async solve(problem, run) {
        run.enter('calibrating', 0.08);
        return solve(problem, given ?? (await chooseLayout(problem, effort.axisSamples, run)), effort, run);
      },
    };
  },
};

async function solve(problem: Problem, layout: Layout, effort: EffortLevel, run: Run): Promise<Outcome> {
  const tiling = tilingFor(layout, effort);
  const missing = problem.values.length - problem.observed;
  const wide = await fillWideHoles(problem, tiling, (coarse) => solveCoarse(coarse, effort, run), run);

  run.enter('calibrating', (1.5 * effort.probes) / (1.5 * effort.probes + tiling.count));
  const census = new Census(tiling.count);
  const { weights, gains } = await calibrate(problem, tiling, effort, census, run);

  const hiddenShare = Math.min(Math.max(HIDDEN.count / problem.observed, HIDDEN.leastShare), HIDDEN.mostShare);
  const inputs = { ...effort.recipe, hiddenShare, weights: weights.flat() };
  const canvas = await solveTiles(
    problem,
    tiling,
    run,
    (tile) => tileJob('autoTile', problem, tile, tile.index, inputs, run),
    (outputs, { index }) => {
      census.addGaps(index, outputs);
      census.addScores(index, outputs);
    },
  );

  const inTiles = census.expectedError(gains);
  const error = inTiles === null ? null : inTiles + ((wide.error - inTiles) * wide.filled) / missing;
  return {
    layout,
    canvas,
    tiles: tiling.count,
    iterations: census.rounds,
    converged: true,
    estimatedRmse: error === null ? null : Math.sqrt(error) * problem.scale.span,
    weights: Object.fromEntries(ESTIMATES.map((name, e) => [name, census.meanOverGaps((kind) => weights[kind][e])])),
  };
}

async function solveCoarse(coarse: Problem, effort: EffortLevel, run: Run): Promise<number> {
  const { canvas, estimatedRmse } = await run.aside(() => solve(coarse, layoutOf(coarse.shape, 2), effort, run));
  await canvas.fill();
  return (estimatedRmse ?? 0) ** 2;
}

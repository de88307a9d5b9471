// One pass of the default method over the tensor: one tube axis, one size of tile.
import type { Problem } from '../../pipeline/problem.js';
import type { Run } from '../../pipeline/run.js';
import { solveTiles } from '../../pipeline/tiles/jobs.js';
import { layoutOf, type Layout } from '../../pipeline/tiles/layout.js';
import type { Outcome } from '../method.js';
import { calibrate } from './calibrate.js';
import { Census } from './census.js';
import { tilingFor } from './cuts.js';
import type { EffortLevel, TileSize } from './effort.js';
import { tileJob } from './tile-job.js';
import { ESTIMATES } from './weights.js';
import { fillWideHoles, type WideHoles } from './wide-holes.js';

/** The observations that the tiles keep from their drafts, to score those on. */
const HIDDEN = { count: 5000, leastShare: 0.03, mostShare: 0.05 };

export interface Pass extends Pick<Outcome, 'canvas' | 'tiles' | 'iterations'> {
  /** The share of each of ESTIMATES. */
  weights: number[];
  /** The mean squared error in the gaps that the tiles filled, in scaled units. */
  error: number | null;
  wide: WideHoles;
}

export async function solvePass(
  problem: Problem,
  layout: Layout,
  size: TileSize,
  effort: EffortLevel,
  run: Run,
): Promise<Pass> {
  const tiling = tilingFor(layout, size);
  const solveCoarse = async (coarse: Problem): Promise<number> => {
    const pass = await run.part(0.1, () => solvePass(coarse, layoutOf(coarse.shape, 2), size, effort, run));
    await pass.canvas.fill();
    return overallError(coarse, pass.error ?? 0, [pass.wide]);
  };
  const wide = await fillWideHoles(problem, tiling, solveCoarse, run);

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
  return {
    canvas,
    tiles: tiling.count,
    iterations: census.rounds,
    weights: ESTIMATES.map((_, e) => census.meanOverGaps((kind) => weights[kind][e])),
    error: census.expectedError(gains),
    wide,
  };
}

/** The mean squared error over all gaps, from that of the tiles and that of the wide holes. */
export function overallError({ values, observed }: Problem, inTiles: number, holes: readonly WideHoles[]): number {
  return holes.reduce(
    (sum, { filled, error }) => sum + ((error - inTiles) * filled) / (values.length - observed),
    inTiles,
  );
}

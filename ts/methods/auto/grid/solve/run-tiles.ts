// Running one family of estimators over the tiles of a grid.
import type { Job, JobOutputs } from '../../../../core/job.js';
import type { Run } from '../../../../pipeline/run.js';
import { inOrder, tileSeed } from '../../../../pipeline/tiles/jobs.js';
import type { Tile, Tiling } from '../../../../pipeline/tiles/tiling.js';
import type { Scene } from '../describe/scene.js';
import { lineage, type Estimator } from '../estimators/estimator.js';
import type { Grid } from '../grid.js';
import { jobOn } from './tiles.js';

export interface SolvedTile {
  tile: Tile;
  /** One for each estimator that was asked for. */
  estimates: Float32Array[];
  variance?: Float32Array;
  residuals?: Float32Array;
  /** The most rounds that any of them took. */
  rounds: number;
}

export interface TileWork {
  /** Of one family. */
  estimators: readonly Estimator[];
  tiling: Tiling;
  /** The part of a tile that is to be solved, if any. */
  partToSolve: (tile: Tile) => Promise<Tile | undefined>;
  /** Called in the tiles' order, so that sums do not depend on the number of workers. */
  onTile: (solved: SolvedTile) => Promise<void>;
  onProgress?: (share: number) => void;
}

export async function solveTiles(grid: Grid, work: TileWork, scene: Scene, run: Run): Promise<void> {
  const { estimators, tiling, onProgress } = work;
  const family = familyJob(lineage(estimators[0])[0], estimators, scene);
  let done = 0;
  const solve = async (index: number): Promise<SolvedTile | undefined> => {
    let share = 0;
    const advance = (fraction: number): void => {
      done += fraction - share;
      share = fraction;
      onProgress?.(done / tiling.count);
    };
    const tile = await work.partToSolve(tiling.tile(index));
    if (!tile) {
      advance(1);
      return undefined;
    }
    const seed = tileSeed(scene.seed, index);
    const job = await jobOn(grid, tile, { ...family, inputs: { ...family.inputs, fallback: scene.median, seed } }, run);
    // Many small tiles report often enough by finishing.
    const outputs = await run.lane.run(job, tiling.count > 16 ? {} : { onProgress: advance });
    advance(1);
    const estimates = estimators.map((estimator) => outputs[outputName(estimator)] as Float32Array);
    return {
      tile,
      estimates,
      variance: outputs.variance as Float32Array | undefined,
      residuals: outputs.residuals as Float32Array | undefined,
      rounds: mostRounds(outputs),
    };
  };
  await inOrder(tiling.count, run, solve, (solved) => solved && work.onTile(solved));
}

/** The job of `head` and of those that go on from it to the wanted estimators. */
function familyJob(head: Estimator, wanted: readonly Estimator[], scene: Scene): Job {
  const followers = new Set(wanted.flatMap(lineage).filter((other) => 'from' in other && other.from === head));
  const next = [...followers].map((follower) => familyJob(follower, wanted, scene));
  return { task: head.task ?? head.name, inputs: head.settings(scene), next };
}

function outputName(estimator: Estimator): string {
  const [, ...followers] = lineage(estimator);
  return [...followers.map(({ name, task }) => task ?? name), 'estimate'].join('.');
}

function mostRounds(outputs: JobOutputs): number {
  return Math.max(1, ...Object.entries(outputs).map(([name, value]) => (name.endsWith('roundsTaken') ? value[0] : 0)));
}

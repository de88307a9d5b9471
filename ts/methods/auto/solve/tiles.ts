// Running one family of estimators over the tiles of a grid.
import { columnMajorStrides, entryCount } from '../../../base/tensor.js';
import type { Job, JobOutputs } from '../../../core/job.js';
import type { Run } from '../../../pipeline/run.js';
import { inOrder, tileSeed } from '../../../pipeline/tiles/jobs.js';
import type { Axis, Layout } from '../../../pipeline/tiles/layout.js';
import { Tiling, type Cut, type Tile } from '../../../pipeline/tiles/tiling.js';
import type { Scene } from '../describe/scene.js';
import { lineage, type Estimator } from '../estimators/estimator.js';
import type { Grid } from '../grid.js';

/** A tile as it went to the core, and what came back. */
export interface SolvedTile {
  tile: Tile;
  start: Float32Array;
  gaps: Uint8Array;
  /** One for each estimator that was asked for. */
  estimates: Float32Array[];
  doubt?: Float32Array;
  /** The most rounds that any of them took. */
  rounds: number;
}

export function tilingOf(shape: readonly number[], cuts: readonly Cut[]): Tiling {
  const axes = columnMajorStrides(shape).map((stride, number): Axis => ({ number, length: shape[number], stride }));
  return new Tiling(axes as unknown as Layout, cuts);
}

/** Calls `visit` for each column of a tile, with its position there and in the grid, and its weight among the tiles. */
export function forEachTileColumn(
  { spans: [rows, cols, tube], shape }: Tile,
  run: Run,
  visit: (inTile: number, inGrid: number, weight: number) => void,
): Promise<void> {
  const visitAll = (start: number, end: number): void => {
    for (let n = start; n < end; n++) {
      const col = n % shape[1];
      const k = (n - col) / shape[1];
      visit(n * shape[0], rows.offsets[0] + cols.offsets[col] + tube.offsets[k], cols.weights[col] * tube.weights[k]);
    }
  };
  return run.inSlices(shape[1] * shape[2], visitAll, shape[0]);
}

/** Whether a tile has a gap of one of these kinds. */
export async function hasGaps({ gaps }: Grid, tile: Tile, kinds: readonly number[], run: Run): Promise<boolean> {
  const wanted = kinds.reduce((bits, kind) => bits | kind, 0);
  let found = 0;
  await forEachTileColumn(tile, run, (_, position) => {
    for (const end = position + tile.shape[0]; position < end && !found; position++) found = gaps[position] & wanted;
  });
  return found > 0;
}

export interface TileWork {
  /** Of one family. */
  estimators: readonly Estimator[];
  tiling: Tiling;
  isWanted: (tile: Tile) => Promise<boolean>;
  /** Called in the tiles' order, so that sums do not depend on the number of workers. */
  onTile: (solved: SolvedTile) => Promise<void>;
  onProgress?: (share: number) => void;
}

export async function solveTiles(grid: Grid, work: TileWork, scene: Scene, run: Run): Promise<void> {
  const { estimators, tiling, onProgress } = work;
  const family = familyJob(lineage(estimators[0])[0], estimators, scene);
  let done = 0;
  const solve = async (index: number): Promise<SolvedTile | undefined> => {
    const tile = tiling.tile(index);
    let share = 0;
    const advance = (fraction: number): void => {
      done += fraction - share;
      share = fraction;
      onProgress?.(done / tiling.count);
    };
    if (!(await work.isWanted(tile))) return void advance(1);
    const { start, gaps } = await gather(grid, tile, run);
    const { shape, channels } = tile;
    const seed = tileSeed(scene.seed, index);
    const inputs = { ...family.inputs, shape, channels, gaps, estimate: start, fallback: scene.median, seed };
    // Many small tiles report often enough by finishing.
    const outputs = await run.lane.run({ ...family, inputs }, tiling.count > 16 ? {} : { onProgress: advance });
    advance(1);
    const estimates = estimators.map((estimator) => outputs[outputName(estimator)] as Float32Array);
    return {
      tile,
      start,
      gaps,
      estimates,
      doubt: outputs.doubt as Float32Array | undefined,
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

export async function gather(grid: Grid, tile: Tile, run: Run): Promise<Pick<SolvedTile, 'start' | 'gaps'>> {
  const [start, gaps] = [new Float32Array(entryCount(tile.shape)), new Uint8Array(entryCount(tile.shape))];
  await forEachTileColumn(tile, run, (to, from) => copyColumn(grid, from, start, gaps, to, tile.shape[0]));
  return { start, gaps };
}

function copyColumn(grid: Grid, from: number, values: Float32Array, gaps: Uint8Array, to: number, count: number): void {
  for (const end = to + count; to < end; to++, from++) {
    values[to] = grid.values[from];
    gaps[to] = grid.gaps[from];
  }
}

/** Adds a tile's array to one of the grid's size, by the tile's weight at each entry. */
export function addTile(total: Float32Array, tile: Tile, values: Float32Array, run: Run): Promise<void> {
  const taper = tile.spans[0].weights;
  return forEachTileColumn(tile, run, (from, to, weight) => {
    for (let i = 0; i < taper.length; i++) total[to + i] += weight * taper[i] * values[from + i];
  });
}

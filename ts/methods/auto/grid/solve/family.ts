// A pass of one family of estimators over a grid, and the merging of its tiles.
import type { Run } from '../../../../pipeline/run.js';
import type { Scene } from '../describe/scene.js';
import { leaderOf, type Estimator } from '../estimators/estimator.js';
import { EXCLUDED, GAP_KINDS, HOLE, type Grid } from '../grid.js';
import { solveTiles, type SolvedTile } from './run-tiles.js';
import { addTile, aroundGaps, forEachTileColumn, tilingOf } from './tiles.js';
import { withWideHolesFilled } from './wide-holes.js';

/** An estimator's part in an answer. */
export interface Term {
  estimator: Estimator;
  /** For each kind of gap; 0 at `OBSERVED`. */
  weights: readonly number[];
}

/** A term, and the array to which it adds its weight times its estimate's distance from the grid's values. */
export interface Target extends Term {
  change: Float32Array;
}

export interface Watcher {
  onProgress?: (share: number) => void;
  onTile?: (solved: SolvedTile) => Promise<void>;
}

/** The terms, grouped by their leader. */
export function families<Item extends { estimator: Estimator }>(terms: readonly Item[]): Item[][] {
  const leaders = new Set(terms.map(({ estimator }) => leaderOf(estimator)));
  return [...leaders].map((leader) => terms.filter(({ estimator }) => leaderOf(estimator) === leader));
}

/** Solves the tiles that have gaps of some weight. The grid's values are left as they are. */
export async function runFamily(
  grid: Grid,
  targets: readonly Target[],
  scene: Scene,
  run: Run,
  watcher: Watcher = {},
): Promise<void> {
  const estimators = targets.map(({ estimator }) => estimator);
  const leader = leaderOf(estimators[0]);
  const kinds = GAP_KINDS.filter((kind) => targets.some(({ weights }) => weights[kind] > 0));
  const sight = Math.max(...estimators.map((estimator) => estimator.sight ?? Infinity));
  const all = leader.reach(grid.shape, scene).map((cuts) => tilingOf(grid.shape, cuts));
  const tilings = all.filter(({ sizes }, n) => all.findIndex((other) => String(other.sizes) === String(sizes)) === n);

  const fillCoarse = async (coarse: Grid): Promise<Float32Array> => {
    const change = new Float32Array(coarse.values.length);
    const estimator = [...estimators].reverse().find(({ costly }) => !costly?.(scene)) ?? estimators[0];
    await runFamily(coarse, [{ estimator, weights: [0, 1, 1], change }], scene, run);
    return change.map((value, i) => value + coarse.values[i]);
  };
  for (const [n, tiling] of tilings.entries()) {
    const input = leader.coarsens ? await withWideHolesFilled(grid, tiling, fillCoarse, run) : grid;
    const onTile = async (solved: SolvedTile): Promise<void> => {
      for (const [e, target] of targets.entries()) await merge(grid, solved, e, target, 1 / tilings.length, run);
      if (solved.doubt)
        await addTile((grid.doubt ??= new Float32Array(grid.values.length)), solved.tile, solved.doubt, run);
      await watcher.onTile?.(solved);
    };
    const onProgress = (share: number): void => watcher.onProgress?.((n + share) / tilings.length);
    const work = { estimators, tiling, onTile, onProgress };
    await solveTiles(input, { ...work, partToSolve: (tile) => aroundGaps(grid, tile, kinds, sight, run) }, scene, run);
  }
}

function merge(
  { values, gaps }: Grid,
  { tile, estimates }: SolvedTile,
  nth: number,
  { weights, change }: Target,
  share: number,
  run: Run,
): Promise<void> {
  const byKind = new Float64Array(EXCLUDED + 1);
  for (const kind of GAP_KINDS) byKind[kind] = share * weights[kind];
  byKind[EXCLUDED] = byKind[HOLE];
  const [estimate, taper] = [estimates[nth], tile.spans[0].weights];
  return forEachTileColumn(tile, run, (from, to, weight) => {
    let [i, end] = [0, taper.length];
    while (i < end && !gaps[to + i]) i++;
    while (i < end && !gaps[to + end - 1]) end--;
    for (; i < end; i++) {
      change[to + i] += weight * taper[i] * byKind[gaps[to + i]] * (estimate[from + i] - values[to + i]);
    }
  });
}

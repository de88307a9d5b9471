// A pass of one family of estimators over a grid, and the merging of its tiles.
import { sum } from '../../../../base/statistics.js';
import { entryCount } from '../../../../base/tensor.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Tile } from '../../../../pipeline/tiles/tiling.js';
import type { Scene } from '../describe/scene.js';
import { leaderOf, type Estimator, type Leader } from '../estimators/estimator.js';
import { linear } from '../estimators/linear.js';
import { GapField } from '../gap-field.js';
import { EXCLUDED, GAP_KINDS, HOLE, type Grid } from '../grid.js';
import { solveTiles, type SolvedTile } from './run-tiles.js';
import { addTile, aroundGaps, forEachTileColumn, tilingOf } from './tiles.js';
import { findWideHoles, withInsidesFilled } from './wide-holes.js';

/** Later stages look about this far from a gap, so excluded entries there need a start as good as the gap's. */
const AMID_EXCLUDED = 48;

/** An estimator's part in an answer. */
export interface Term {
  estimator: Estimator;
  /** For each kind of gap; 0 at `OBSERVED`. */
  weights: readonly number[];
}

/** A term, and the field to which it adds its weight times its estimate's distance from the grid's values. */
export interface Target extends Term {
  change: GapField;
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
  const least = sum(scene.counts) < entryCount(scene.shape) - 0.5 ? AMID_EXCLUDED : 0;
  const sight = Math.max(least, ...estimators.map((estimator) => estimator.sight ?? Infinity));
  const all = leader.reach(grid.shape, scene).map((cuts) => tilingOf(grid.shape, cuts));
  const tilings = all.filter(({ sizes }, n) => all.findIndex((other) => String(other.sizes) === String(sizes)) === n);

  for (const [n, tiling] of tilings.entries()) {
    const wide = leader.coarsens ? await findWideHoles(grid, tiling, run) : undefined;
    if (wide) await fillCoarse(wide.coarse, estimators, scene, run);
    const input = wide ? await withInsidesFilled(grid, wide, run) : grid;
    const onTile = async (solved: SolvedTile): Promise<void> => {
      const blind = scene.counts[HOLE] > 0 ? blindSlices(input, solved.tile, leader.fillsEach) : [];
      for (const [e, target] of targets.entries())
        await merge(grid, solved.tile, solved.estimates[e], target, { share: 1 / tilings.length, blind }, run);
      const { tile, variance, residuals } = solved;
      if (variance) await addTile((grid.variance ??= targets[0].change.blank()), tile, variance, run);
      if (residuals) await addTile((grid.residuals ??= new Float32Array(grid.values.length)), tile, residuals, run);
      await watcher.onTile?.(solved);
    };
    const onProgress = (share: number): void => watcher.onProgress?.((n + share) / tilings.length);
    const work = { estimators, tiling, onTile, onProgress };
    await solveTiles(input, { ...work, partToSolve: (tile) => aroundGaps(grid, tile, kinds, sight, run) }, scene, run);
  }
}

/** From the trivial fill, by the last of the estimators that is not costly. */
async function fillCoarse(coarse: Grid, estimators: readonly Estimator[], scene: Scene, run: Run): Promise<void> {
  const change = await GapField.over(coarse.gaps, run);
  if (estimators[0] !== linear) await fillCoarse(coarse, [linear], scene, run);
  coarse.variance = undefined;
  const estimator = [...estimators].reverse().find(({ costly }) => !costly?.(scene)) ?? estimators[0];
  await runFamily(coarse, [{ estimator, weights: [0, 1, 1], change }], scene, run);
  await change.addTo(coarse.values, 1, run);
}

/** For each slice of a tile, whether nothing is observed in the unit that the estimator filled it in. */
function blindSlices({ gaps }: Grid, { spans, channels }: Tile, unit: Leader['fillsEach']): boolean[] {
  if (!unit) return [];
  const [rows, cols, tube] = spans;
  const isEmpty = Array.from(tube.offsets, (slice) =>
    cols.offsets.every((col) => rows.offsets.every((row) => gaps[slice + col + row] > 0)),
  );
  // The colours of a single picture are filled together.
  const size = unit === 'slice' ? 1 : isEmpty.length === channels ? channels : isEmpty.length / channels;
  return isEmpty.map((empty, k) => empty && !isEmpty.slice(k - (k % size), k - (k % size) + size).includes(false));
}

function merge(
  { values, gaps }: Grid,
  tile: Tile,
  estimate: Float32Array,
  { weights, change }: Target,
  { share, blind }: { share: number; blind: readonly boolean[] },
  run: Run,
): Promise<void> {
  const byKind = new Float64Array(EXCLUDED + 1);
  for (const kind of GAP_KINDS) byKind[kind] = share * weights[kind];
  byKind[EXCLUDED] = byKind[HOLE];
  const [taper, pixels] = [tile.spans[0].weights, tile.shape[0] * tile.shape[1]];
  const merging = { values, gaps, change, estimate, taper, byKind, blind, pixels };
  return forEachTileColumn(tile, run, mergeColumn.bind(undefined, merging));
}

interface Merging extends Pick<Grid, 'values' | 'gaps'>, Pick<Target, 'change'> {
  /** The tile's, with the weight of each of its rows. */
  estimate: Float32Array;
  taper: Float64Array;
  byKind: Float64Array;
  /** For each slice of so many pixels, whether it is left out. */
  blind: readonly boolean[];
  pixels: number;
}

function mergeColumn(
  { values, gaps, change, estimate, taper, byKind, blind, pixels }: Merging,
  from: number,
  to: number,
  weight: number,
): void {
  if (blind.length > 0 && blind[Math.floor(from / pixels)]) return;
  for (let rank = change.rankOf(to), last = change.rankOf(to + taper.length), at = to; rank < last; rank++, at++) {
    at = change.next(at);
    change.numbers[rank] += weight * taper[at - to] * byKind[gaps[at]] * (estimate[from + at - to] - values[at]);
  }
}

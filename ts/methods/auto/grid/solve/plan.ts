// Carrying out a plan: stage by stage, the blend of its estimators replaces the estimate so far.
import { sum } from '../../../../base/statistics.js';
import type { Run } from '../../../../pipeline/run.js';
import { isPicture, type Scene } from '../describe/scene.js';
import { lineage, type Estimator } from '../estimators/estimator.js';
import { linear } from '../estimators/linear.js';
import { GapField } from '../gap-field.js';
import { crop, forEachBoxColumn, GAP_KINDS, HOLE, paste, type Box, type Grid, type TrivialFill } from '../grid.js';
import { families, runFamily, type Term, type Watcher } from './family.js';
import type { SolvedTile } from './run-tiles.js';

/**
 * The terms of each stage. What a stage's weights leave of 1 goes to its start, which for the first stage is the
 * trivial fill.
 */
export type Plan = readonly (readonly Term[])[];

/** A picture of up to so many entries is about one tile, so two families run at once to keep two workers busy. */
const SMALL_PICTURE = 2 ** 18;

export interface PlanWatcher {
  onProgress?: (share: number) => void;
  /** The tile is one of its shot's. */
  onTile?: (solved: SolvedTile, shot: Shot) => Promise<void>;
}

/** A run of frames. */
export interface Shot {
  first: number;
  frames: number;
}

/** The time that making these takes, with those that they go on from. */
export function costOf(estimators: readonly Estimator[]): number {
  return sum([...new Set(estimators.flatMap(lineage))].map(({ cost }) => cost));
}

export function planCost(plan: Plan): number {
  return costOf(plan.flat().map(({ estimator }) => estimator));
}

/** The boxes of a grid's shots. A trial, which is smaller than its scene, lies within one. */
function shotsOf({ shape }: Grid, scene: Scene): Box[] {
  const firsts = shape[2] < scene.shape[2] ? [0] : scene.shots;
  return firsts.map((first, n) => ({
    from: [0, 0, first, 0],
    size: [shape[0], shape[1], (firsts.at(n + 1) ?? shape[2]) - first, shape[3]],
  }));
}

/** Puts the trivial fill in the gaps, and keeps a copy of it with its variance. */
export async function fillTrivially(grid: Grid, scene: Scene, run: Run, watcher?: PlanWatcher): Promise<TrivialFill> {
  await solveShots(grid, [[{ estimator: linear, weights: [0, 1, 1] }]], scene, run, watcher);
  const variance = grid.variance ?? (await GapField.over(grid.gaps, run));
  grid.trivial = { values: await variance.taking(grid.values, run), variance };
  grid.variance = undefined;
  return grid.trivial;
}

/** Fills the gaps of the grid. Returns the number of tiles, and the most rounds that any took. */
export async function solve(
  grid: Grid,
  plan: Plan,
  scene: Scene,
  run: Run,
  { onProgress, onTile }: PlanWatcher = {},
): Promise<{ tiles: number; iterations: number }> {
  const work = { tiles: 0, iterations: 0 };
  const count: PlanWatcher['onTile'] = async (solved, shot) => {
    work.tiles++;
    work.iterations = Math.max(work.iterations, solved.rounds);
    await onTile?.(solved, shot);
  };
  if (scene.counts[HOLE] > 0 && !grid.trivial) await fillTrivially(grid, scene, run, { onTile: count });
  await solveShots(grid, plan, scene, run, { onProgress, onTile: count });
  return work;
}

async function solveShots(grid: Grid, plan: Plan, scene: Scene, run: Run, watcher: PlanWatcher = {}): Promise<void> {
  const depth = grid.shape[2];
  for (const box of shotsOf(grid, scene)) {
    const [first, frames] = [box.from[2], box.size[2]];
    const shot = frames < depth ? await crop(grid, box, run) : grid;
    await solveShot(shot, plan, scene, run, {
      onProgress: (share) => watcher.onProgress?.((first + share * frames) / depth),
      onTile: async (solved) => watcher.onTile?.(solved, { first, frames }),
    });
    if (shot === grid) continue;
    await paste(grid.values, grid.shape, box, shot.values, run);
    if (shot.residuals)
      await paste((grid.residuals ??= new Float32Array(grid.values.length)), grid.shape, box, shot.residuals, run);
    const { variance } = shot;
    if (!variance) continue;
    const all = (grid.variance ??= await GapField.over(grid.gaps, run));
    await forEachBoxColumn(box, grid.shape, run, (from, to) => {
      variance.copyTo(all.numbers, all.rankOf(to), from, from + box.size[0]);
    });
  }
}

async function solveShot(
  grid: Grid,
  plan: Plan,
  scene: Scene,
  run: Run,
  { onProgress, onTile }: Watcher,
): Promise<void> {
  const { values } = grid;
  const count = isPicture(scene) && values.length <= SMALL_PICTURE ? 2 : 1;
  const change = await GapField.over(grid.gaps, run);
  const changes = count > 1 ? [change, change.blank()] : [change];
  const [total, shares] = [planCost(plan), new Map<readonly Term[], number>()];
  const runInto = (own: GapField, family: readonly Term[]): Promise<void> => {
    const advance = (share: number): void =>
      onProgress?.(sum([...shares.set(family, (share * planCost([family])) / total).values()]));
    const targets = family.map((term) => ({ ...term, change: own }));
    return runFamily(grid, targets, scene, run, { onTile, onProgress: advance });
  };
  for (const stage of plan) {
    const all = families(stage);
    for (let first = 0; first < all.length; first += count)
      await Promise.all(all.slice(first, first + count).map((family, n) => runInto(changes[n], family)));
    for (const own of changes.slice(0, all.length)) {
      await own.addTo(values, 1, run);
      own.numbers.fill(0);
    }
  }
}

/** The share of each estimator in the answer, over all gaps. */
export function sharesOf(plan: Plan, { counts }: Scene): Map<string, number> {
  const shares = new Map<string, number>();
  for (const kind of GAP_KINDS) {
    let left = counts[kind] / (sum(GAP_KINDS.map((each) => counts[each])) || 1);
    for (const stage of [...plan].reverse()) {
      for (const { estimator, weights } of stage)
        shares.set(estimator.name, (shares.get(estimator.name) ?? 0) + left * weights[kind]);
      left *= Math.max(1 - sum(stage.map(({ weights }) => weights[kind])), 0);
    }
    shares.set(linear.name, (shares.get(linear.name) ?? 0) + (left > 1e-9 ? left : 0));
  }
  return shares;
}

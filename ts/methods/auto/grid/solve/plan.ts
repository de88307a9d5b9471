// Carrying out a plan: stage by stage, the blend of its estimators replaces the estimate so far.
import { allocate } from '../../../../base/allocate.js';
import { sum } from '../../../../base/statistics.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Scene } from '../describe/scene.js';
import { lineage, type Estimator } from '../estimators/estimator.js';
import { crop, GAP_KINDS, paste, type Grid } from '../grid.js';
import { families, runFamily, type Term, type Watcher } from './family.js';
import type { SolvedTile } from './run-tiles.js';

/** The terms of each stage. The first stage's weights sum to 1; what a later stage's leave goes to its start. */
export type Plan = readonly (readonly Term[])[];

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

/** Fills the gaps of the grid, one shot at a time. */
export async function solve(grid: Grid, plan: Plan, scene: Scene, run: Run, watcher: PlanWatcher = {}): Promise<void> {
  const [rows, cols, depth, channels] = grid.shape;
  for (const [n, first] of scene.shots.entries()) {
    const frames = (scene.shots.at(n + 1) ?? depth) - first;
    const box = { from: [0, 0, first, 0], size: [rows, cols, frames, channels] };
    const shot = frames < depth ? await crop(grid, box, run) : grid;
    await solveShot(shot, plan, scene, run, {
      onProgress: (share) => watcher.onProgress?.((first + share * frames) / depth),
      onTile: async (solved) => watcher.onTile?.(solved, { first, frames }),
    });
    if (shot !== grid) await paste(grid, box, shot, run);
  }
}

export async function solveShot(
  grid: Grid,
  plan: Plan,
  scene: Scene,
  run: Run,
  { onProgress, onTile }: Watcher = {},
): Promise<void> {
  const { values } = grid;
  const change = allocate(Float32Array, values.length) as Float32Array;
  let done = 0;
  for (const stage of plan) {
    for (const family of families(stage)) {
      const part = planCost([family]) / planCost(plan);
      const targets = family.map((term) => ({ ...term, change }));
      await runFamily(grid, targets, scene, run, { onTile, onProgress: (share) => onProgress?.(done + share * part) });
      done += part;
    }
    await run.inSlices(values.length, (start, end) => {
      for (let i = start; i < end; i++) values[i] += change[i];
      change.fill(0, start, end);
    });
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
  }
  return shares;
}

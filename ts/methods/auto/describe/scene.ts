// What the estimators are told of a grid.
import type { Effort } from '../../../pipeline/options.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Run } from '../../../pipeline/run.js';
import type { Grid } from '../grid.js';
import type { Geometry } from './axes.js';
import { profileGaps, type GapProfile } from './gaps.js';
import { findShots } from './shots.js';

export interface Scene extends Pick<Geometry, 'depthRole' | 'ordered'>, GapProfile {
  /** That of the whole grid. A trial or a shot is smaller. */
  shape: readonly number[];
  /** The first frame of each shot. */
  shots: number[];
  /** In scaled units: the guess where nothing at all is known, and the mean distance between two observations. */
  median: number;
  spread: number;
  effort: Effort;
  seed: number;
}

/** Also sets the kind of each gap of the grid. */
export async function describe(
  grid: Grid,
  { depthRole, ordered }: Pick<Geometry, 'depthRole' | 'ordered'>,
  { scale: { median, spread }, seed }: Pick<Problem, 'scale' | 'seed'>,
  effort: Effort,
  run: Run,
): Promise<Scene> {
  const profile = await profileGaps(grid, run);
  const scene = { shape: grid.shape, depthRole, ordered, ...profile, shots: [0], median, spread, effort, seed };
  return mayBeClip(scene) ? { ...scene, shots: await findShots(grid, run) } : scene;
}

/** Whether the slices are pictures, large enough to be taken in patches. */
export function hasPictures({ shape, ordered }: Scene): boolean {
  return ordered[0] && ordered[1] && Math.min(shape[0], shape[1]) >= 16;
}

export function mayBeClip(scene: Scene): boolean {
  return hasPictures(scene) && scene.shape[2] > 1 && (scene.depthRole ?? 'time') === 'time';
}

export function missingShare({ counts: [observed, scattered, holes] }: Scene): number {
  return (scattered + holes) / (observed + scattered + holes);
}

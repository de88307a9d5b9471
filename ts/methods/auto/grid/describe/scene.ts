// What the estimators are told of a grid.
import { entryCount } from '../../../../base/tensor.js';
import { meanDistance, sortedSample } from '../../../../pipeline/input/scale.js';
import type { Effort } from '../../../../pipeline/options.js';
import type { Run } from '../../../../pipeline/run.js';
import { OBSERVED, SCATTERED, type Grid } from '../grid.js';
import type { AxisTraits } from '../../route/geometry.js';
import { profileGaps, type GapProfile } from './gaps.js';
import { findShots } from './shots.js';

export interface Settings {
  effort: Effort;
  wantsIntervals: boolean;
  /** Whether the model is to be saved, for other gaps than these. */
  reusable: boolean;
  seed: number;
}

export interface Scene extends AxisTraits, GapProfile, Settings {
  /** That of the whole grid. A trial or a shot is smaller. */
  shape: readonly number[];
  /** The first frame of each shot. */
  shots: number[];
  /** In scaled units: the guess where nothing at all is known, and the mean distance between two observations. */
  median: number;
  spread: number;
  /** The number of scattered observations that the final solve does without, to measure its error; 0 if too few can be spared. */
  audited: number;
  /**
   * Whether the groups tell their residuals, for the error model. That model must not need them where it also gives the
   * mean error, which is not to change when intervals are asked for.
   */
  tellsVariance: boolean;
}

/** An audit takes this share of the observations, which costs some 0.03 dB; and this many entries or tied lines. */
const AUDIT = { share: 0.006, least: 600, most: 4000 };

/** Also sets the kind of each gap of the grid. */
export async function describe(grid: Grid, known: AxisTraits & Settings, run: Run): Promise<Scene> {
  const profile = await profileGaps(grid, run);
  const audited = auditCount(grid, profile);
  const scene: Scene = {
    ...known,
    ...profile,
    ...(await distributionOf(grid, run)),
    shape: grid.shape,
    shots: [0],
    audited,
    tellsVariance: known.wantsIntervals && audited > 0,
  };
  return mayBeClip(scene) ? { ...scene, shots: await findShots(grid, run) } : scene;
}

function auditCount({ shape }: Grid, { tied, counts }: GapProfile): number {
  const line = entryCount(shape.filter((_, axis) => tied[axis]));
  const count = Math.min(AUDIT.share * Math.min(counts[OBSERVED], 20 * counts[SCATTERED]), AUDIT.most * line);
  return count >= AUDIT.least * line ? count : 0;
}

/** From the grid, and not from the problem's scale, whose sample depends on the order of the axes. */
async function distributionOf({ values, gaps }: Grid, run: Run): Promise<Pick<Scene, 'median' | 'spread'>> {
  const sample = await sortedSample(values.length, (at) => (gaps[at] === OBSERVED ? values[at] : NaN), run);
  return { median: sample.at(sample.length >> 1) ?? 0, spread: meanDistance(sample) };
}

/** Whether the slices are pictures, large enough to be taken in patches. */
export function hasPictures({ shape, ordered }: Scene): boolean {
  return ordered[0] && ordered[1] && Math.min(shape[0], shape[1]) >= 16;
}

export function mayBeClip(scene: Scene): boolean {
  return hasPictures(scene) && scene.shape[2] > 1 && (scene.depthRole ?? 'time') === 'time';
}

export function isPicture(scene: Scene): boolean {
  return hasPictures(scene) && scene.shape[2] === 1;
}

/** Thin lines across a large picture: what is needed lies close by, and a wide look around all of them takes long. */
export function isScratched(scene: Scene): boolean {
  const { shape, counts, holeWidth, effort } = scene;
  // The strip that is cut from such a picture is long, but low.
  const isLarge = shape[0] * shape[1] > 2 ** 20 || shape[0] > 2 ** 12;
  return effort !== 'best' && counts[SCATTERED] === 0 && holeWidth <= 8 && isLarge;
}

/** Unlike most frames and bands, a volume's slices are not much more alike than its rows are. */
export function mayBeVolume(scene: Scene): boolean {
  const { shape, ordered, depthRole, isotropic, change, tied } = scene;
  if (!hasPictures(scene) || !ordered[2] || shape[2] < 8) return false;
  // A patch that is lost in every slice is a logo on a clip, however fast that moves.
  const hasThickSlices = !tied[2] && change[2] > 0.8 * Math.min(change[0], change[1]);
  return depthRole ? depthRole === 'space' : isotropic || hasThickSlices;
}

export function mayBeLongSpectrum({ shape, depthRole, isotropic }: Scene): boolean {
  return shape[2] > 75 && (depthRole ? depthRole === 'band' : !isotropic);
}

export function missingShare({ counts: [observed, scattered, holes] }: Scene): number {
  return (scattered + holes) / (observed + scattered + holes);
}

/** About how many entries lie near gaps of a kind, and so take time. */
export function workOf(kind: number, { counts }: Scene): number {
  return Math.min(counts[0] + counts[1] + counts[2], 5 * counts[kind]);
}

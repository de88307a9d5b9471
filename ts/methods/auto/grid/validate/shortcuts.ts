// Where motion or texture shows much of what is missing, the start hardly matters, and the cheapest will do.
import { isPicture, isScratched, type Scene } from '../describe/scene.js';
import { blur } from '../estimators/blur.js';
import type { Estimator } from '../estimators/estimator.js';
import { flow } from '../estimators/flow.js';
import { tracks } from '../estimators/groups.js';
import { membrane, plate } from '../estimators/splines.js';
import { whitened } from '../estimators/whitened.js';
import type { Contest, Verdict } from './contest.js';

/**
 * The factors of squared error by which a later stage must lead its start. The lead for a lasting hole is small, since a
 * trial has fewer frames than the clip in which to uncover it.
 */
const LEAD = { motion: 1.7, lastingHole: 1.1, texture: 1.3 };

/** A verdict on holes for which no model of the tubes was tried, if it is plainly good enough. */
export async function shortcutForHoles(
  contest: Contest,
  rivals: readonly Estimator[],
  scene: Scene,
): Promise<Verdict | undefined> {
  if (isPicture(scene)) return fromSplines(contest, rivals, scene);
  // Bands follow each other too, but are better filled by the tubes' models, which a hole through all of them defeats.
  if (!rivals.includes(flow) || !(scene.depthRole === 'time' || scene.tied[2])) return undefined;
  const start = await contest.begin([membrane]);
  const moved = await contest.refine(start, [flow]);
  if (start.error < (scene.tied[2] ? LEAD.lastingHole : LEAD.motion) * moved.error) return undefined;
  const others = rivals.filter((estimator) => estimator !== flow);
  return contest.refine(moved, others);
}

async function fromSplines(contest: Contest, rivals: readonly Estimator[], scene: Scene): Promise<Verdict | undefined> {
  const textured = await contest.refine(await contest.begin([membrane]), rivals);
  const splines = await contest.begin([membrane, plate]);
  if (isScratched(scene)) return textured.error < splines.error ? textured : contest.refine(splines, rivals);
  return splines.error > LEAD.texture * textured.error ? textured : undefined;
}

/** Those of the basic estimators that start the later stages. Tracked patches do nearly as well from a blur as from any. */
export function cheapStarts(
  basic: readonly Estimator[],
  rivals: readonly Estimator[],
  { tied, isotropic, effort }: Scene,
): Estimator[] {
  const tracked = basic.includes(blur) && rivals.includes(tracks) && !isotropic && !tied.slice(0, 3).includes(true);
  return tracked && effort === 'fast' ? [blur] : basic.filter((estimator) => estimator !== whitened);
}

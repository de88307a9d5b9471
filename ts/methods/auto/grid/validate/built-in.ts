// What is known before any trial.
import { isPicture, mayBeClip, mayBeVolume, type Scene } from '../describe/scene.js';
import { HOLE } from '../grid.js';
import type { Weights } from '../model.js';
import PLANS from './built-in-plans.json';

/** Damage up to this many pixels wide is a scratch, across which edges can still be followed. */
export const THIN = 8;

/** For a grid in which nothing can be hidden. */
export const UNINFORMED: Weights = { smooth: 0.5, whitened: 0.5 };

export interface BuiltInPlan {
  weights: Weights;
  /** The share of the first stage's error that the later ones leave, for a plan that may go untried. */
  gain?: number;
}

/** The plan that does best over many generated scenes of this sort, if there is one. `npm run plans` makes them. */
export function builtInPlan(kind: number, scene: Scene): BuiltInPlan | undefined {
  const { tied, holeWidth, holeDepth } = scene;
  if (kind !== HOLE) return mayBeClip(scene) && !mayBeVolume(scene) ? PLANS.clips : undefined;
  // Lines that are lost from side to side are the fault of a sensor, and may be in data of any sort.
  if (tied[0] || tied[1]) return undefined;
  if (isPicture(scene)) return PLANS[holeWidth <= THIN ? 'scratches' : 'strokes'];
  return mayBeClip(scene) && holeDepth === 1 ? PLANS.lostBlocks : undefined;
}

import type { Job } from '../../../../core/job.js';
import type { Cut } from '../../../../pipeline/tiles/tiling.js';
import type { Scene } from '../describe/scene.js';

/**
 * How far an estimator must see: the cuts of the four axes of a grid of this shape. With several sets of cuts, the
 * grid is solved once for each and the answers are averaged.
 */
export type Reach = (shape: readonly number[], scene: Scene) => Cut[][];

/** The stages, in order. Those of a later stage start from the blend that the earlier ones came to. */
export const STAGES = ['first', 'motion', 'texture'] as const;
export type Stage = (typeof STAGES)[number];

interface Common {
  /** As the report gives it. */
  name: string;
  /** Its task in `cpp/boundary/`, if that has another name. */
  task?: string;
  /** About the microseconds of one core that it takes for each entry near a gap, at the balanced effort. */
  cost: number;
  /** How far from the gaps it looks in the plane, if it has no use for the rest of a tile. */
  sight?: number;
  /** Whether it is made only for data on which the others of its family do well. */
  costly?: (scene: Scene) => boolean;
  applies: (scene: Scene) => boolean;
  /** The one kind of gap that it is tried on, if it is of no use for the other. */
  onlyFor?: (scene: Scene) => number | undefined;
  /** Its task's own inputs. It also gets `shape`, `channels`, `gaps`, `estimate`, `fallback` and `seed`. */
  settings: (scene: Scene) => Job['inputs'];
}

/** An estimator that has jobs of its own. */
export interface Leader extends Common {
  stage: Stage;
  reach: Reach;
  /** It is tried on holes only where this estimator of an earlier stage was chosen. */
  helpsHolesAfter?: Estimator;
  /** Whether it keeps its start wherever it is in doubt, so that no share of that is to be mixed in again. */
  weighsItself?: boolean;
  /** What it fills by itself, and so can say nothing of where that has no observation. The start stays there. */
  fillsEach?: 'slice' | 'channel';
  /** Whether holes wider than its reach are first filled at a lower resolution. */
  coarsens?: boolean;
}

/** An estimator that goes on from another in the same job, with all of that one's inputs and outputs. */
export interface Follower extends Common {
  from: Estimator;
}

export type Estimator = Leader | Follower;

/** The estimator, after those that it goes on from. They are one family. */
export function lineage(estimator: Estimator): Estimator[] {
  return 'from' in estimator ? [...lineage(estimator.from), estimator] : [estimator];
}

export function leaderOf(estimator: Estimator): Leader {
  return 'from' in estimator ? leaderOf(estimator.from) : estimator;
}

export { byEffort } from '../../budget.js';

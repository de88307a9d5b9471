import { byEffort, type Follower } from './estimator.js';
import { smooth } from './smooth.js';

/** Neighbours are alike along edges and motion. */
export const steered: Follower = {
  name: 'steered',
  from: smooth,
  cost: 0.5,
  // Nothing else continues an edge through pixels that are dead in every slice.
  costly: ({ tied }) => !tied[2],
  applies: () => true,
  settings: (scene) => ({ rounds: byEffort(scene, 1, 2, 3) }),
};

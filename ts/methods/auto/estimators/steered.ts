import { byEffort, type Follower } from './estimator.js';
import { smooth } from './smooth.js';

/** Neighbours are alike along edges and motion. */
export const steered: Follower = {
  name: 'steered',
  from: smooth,
  cost: 0.5,
  costly: true,
  applies: () => true,
  settings: (scene) => ({ rounds: byEffort(scene, 1, 2, 3) }),
};

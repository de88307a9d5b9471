import { byEffort, type Follower } from './estimator.js';
import { smooth } from './smooth.js';

/** The matrix of tubes has low rank. It is slow, and of use only where neighbours say little. */
export const lowRank: Follower = {
  name: 'lowRank',
  from: smooth,
  cost: 0.8,
  costly: () => true,
  applies: ({ shape, ordered }) => {
    const unlike = (axis: number): boolean => shape[axis] > 1 && !ordered[axis];
    return unlike(2) || !(ordered[0] || ordered[1]);
  },
  settings: (scene) => ({ components: byEffort(scene, 24, 32, 32) }),
};

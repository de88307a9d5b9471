import { byEffort, type Follower } from './estimator.js';
import { smooth } from './smooth.js';

/** The tubes have few strong components, each of which is smooth in the plane. */
export const whitened: Follower = {
  name: 'whitened',
  from: smooth,
  cost: 0.7,
  applies: () => true,
  settings: (scene) => ({
    components: byEffort(scene, 24, 32, 32),
    rounds: byEffort(scene, 2, 8, 10),
    whiteningSteps: byEffort(scene, 4, 10, 10),
  }),
};

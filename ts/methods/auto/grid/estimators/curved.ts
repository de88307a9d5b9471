import { byEffort, type Follower } from './estimator.js';
import { whitened } from './whitened.js';

/** As `whitened`, with smoother components. */
export const curved: Follower = {
  name: 'curved',
  from: whitened,
  cost: 0.25,
  costly: () => true,
  applies: ({ effort }) => effort !== 'fast',
  settings: (scene) => ({ rounds: byEffort(scene, 0, 2, 3) }),
};

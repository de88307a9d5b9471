import { mayBeClip } from '../describe/scene.js';
import { HOLE } from '../grid.js';
import { byEffort, type Leader } from './estimator.js';
import { blocks } from './reach.js';

/** What a hole hides is seen in other frames, where the motion has taken it. */
export const flow: Leader = {
  name: 'flow',
  stage: 'motion',
  reach(shape, { holeWidth }) {
    const overlap = Math.min(32 + holeWidth, 128);
    return [blocks(shape, { side: 160 + 2 * overlap, overlap, depth: 64, depthOverlap: 16 })];
  },
  weighsItself: true,
  sight: 32,
  cost: 0.2,
  applies: (scene) => mayBeClip(scene) && scene.counts[HOLE] > 0,
  onlyFor: () => HOLE,
  settings: (scene) => ({
    rounds: byEffort(scene, 1, 2, 3),
    content: (0.03 * scene.spread) ** 2,
    // Through a hole that stays, paths are long, and the noise of each step adds up.
    smoothness: scene.tied[2] ? 2 : 0.3,
    holeTrust: 0.2,
    startVariance: 5,
    relight: 0.7,
  }),
};

import { clamp } from '../../../../base/statistics.js';
import type { Leader } from './estimator.js';
import { blocks } from './reach.js';

/** It should see from any gap to the readings at both ends of its lines, so its blocks are as large as is safe. */
const ENTRIES = 2 ** 21;
const MOST_CHANNELS = 16;

/**
 * The trivial fill: straight lines along all four axes. Where there are holes, every plan starts from it, and the guard
 * holds the answer against it.
 */
export const linear: Leader = {
  name: 'linear',
  stage: 'first',
  reach(shape, { holeWidth, holeDepth }) {
    const channels = Math.min(shape[3], MOST_CHANNELS);
    const [overlap, depthOverlap] = [Math.min(16 + holeWidth, 160), clamp(2 * holeDepth, 8, 128)];
    const depth = Math.max(64, 4 * depthOverlap);
    const side = Math.max(Math.sqrt(ENTRIES / channels / Math.min(depth, shape[2])) / 2, 4 * overlap);
    const cuts = blocks(shape, { side, overlap, depth, depthOverlap });
    return [[...cuts.slice(0, 3), { size: channels, overlap: 4 }]];
  },
  coarsens: true,
  sight: 24,
  cost: 0.02,
  applies: () => true,
  settings: () => ({}),
};

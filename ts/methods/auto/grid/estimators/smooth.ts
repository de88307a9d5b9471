import { byEffort, type Leader } from './estimator.js';
import { blocks } from './reach.js';

/** Tiles of tubes shorter than this are wider instead, to be worth a job. */
const SHALLOW = 8;

const TILE = { side: 32, depth: 84, overlap: 6 };
const FAST_TILES = [{ ...TILE, overlap: 2 }];
const BEST_TILES = [
  { ...TILE, overlap: 12 },
  { side: 48, depth: 168, overlap: 16 },
  { side: 20, depth: 84, overlap: 7 },
];

/** Neighbours are alike, by as much as each axis shows. It leads the estimators that work in small tiles. */
export const smooth: Leader = {
  name: 'smooth',
  stage: 'first',
  reach(shape, scene) {
    const zoom = Math.sqrt(Math.max(1, SHALLOW / (shape[2] * shape[3])));
    return byEffort(scene, FAST_TILES, [TILE], BEST_TILES).map(({ side, depth, overlap }) =>
      blocks(shape, { side: side * zoom, overlap: overlap * zoom, depth, depthOverlap: overlap }),
    );
  },
  coarsens: true,
  fillsEach: 'channel',
  cost: 0.15,
  applies: () => true,
  // `slack` scales the tolerances of the whole family.
  settings: (scene) => ({ smoothSteps: byEffort(scene, 8, 24, 40), slack: byEffort(scene, 1, 1, 0.5) }),
};

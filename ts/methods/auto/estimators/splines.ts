import { hasPictures } from '../describe/scene.js';
import { byEffort, type Follower, type Leader } from './estimator.js';
import { blocks } from './reach.js';

/** Harmonic filling of each slice by itself. It never overshoots, which suits rough data and wide holes. */
export const membrane: Leader = {
  name: 'membrane',
  task: 'spline',
  stage: 'first',
  reach: (shape) => [blocks(shape, { side: 320, overlap: 48, depth: 4, depthOverlap: 0 })],
  coarsens: true,
  cost: 0.1,
  applies: hasPictures,
  settings: (scene) => ({ stiff: false, steps: byEffort(scene, 8, 16, 30), reduction: 0.01 }),
};

/** Biharmonic filling of each slice by itself. It continues slopes, which suits smooth surfaces. */
export const plate: Follower = {
  name: 'plate',
  task: 'spline',
  from: membrane,
  cost: 0.3,
  applies: hasPictures,
  settings: (scene) => ({ stiff: true, steps: byEffort(scene, 40, 100, 200), reduction: 0.002 }),
};

import { hasPictures } from '../describe/scene.js';
import { SCATTERED } from '../grid.js';
import type { Leader } from './estimator.js';
import { blocks } from './reach.js';

/** Spectra that look alike vary alike: each is filled by the covariance of its like nearby. */
export const materials: Leader = {
  name: 'materials',
  stage: 'texture',
  reach: (shape) => [blocks(shape, { side: 96, overlap: 8, depth: 32, depthOverlap: 4 })],
  cost: 3,
  applies: (scene) =>
    scene.effort === 'best' &&
    hasPictures(scene) &&
    scene.shape[2] >= 8 &&
    scene.shape[3] === 1 &&
    scene.depthRole !== 'time' &&
    scene.depthRole !== 'space' &&
    !scene.tied[2],
  onlyFor: () => SCATTERED,
  settings: ({ spread }) => ({
    side: 2,
    radius: 16,
    size: 200,
    mended: 64,
    cover: 1,
    rounds: 3,
    share: 0.001,
    noise: 1e-4 * spread ** 2,
  }),
};

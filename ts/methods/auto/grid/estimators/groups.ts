// Groups of similar patches, with low-rank codes. They differ in the patch, and in where they look for its like.
import { isPicture, isScratched, mayBeClip, mayBeVolume } from '../describe/scene.js';
import { SCATTERED } from '../grid.js';
import { descent, sparsity } from './descent.js';
import { byEffort, type Leader } from './estimator.js';
import { flow } from './flow.js';
import { blocks } from './reach.js';

/** Squares of 8 x 8, followed from frame to frame. */
export const tracks: Leader = {
  name: 'tracks',
  task: 'groups',
  stage: 'texture',
  reach: (shape, scene) => [
    blocks(shape, { side: 96, overlap: byEffort(scene, 4, 8, 16), depth: 48, depthOverlap: byEffort(scene, 2, 6, 12) }),
  ],
  sight: 20,
  cost: 0.6,
  applies: mayBeClip,
  helpsHolesAfter: flow,
  settings(scene) {
    // A pixel that is dead in every frame is known only through motion, which takes as long to bring out as sparse data.
    const [sparse, holes] = [Math.max(sparsity(scene), scene.tied[2] ? 0.5 : 0), scene.counts[SCATTERED] === 0];
    const effort = byEffort(
      scene,
      { size: 16, radius: 1, slices: 7, cover: 2, spared: 0.6, rounds: 3 },
      { size: 24, radius: 1, slices: 10, cover: sparse > 0.2 ? 3 : 2, spared: 0.4, rounds: 5 },
      { size: 32, radius: 2, slices: 14, cover: 8, spared: 0.2, rounds: 10 },
    );
    // A short clip has too few frames for so narrow a search.
    const frames = Math.min(scene.shape[2], 2 * effort.slices + 1);
    const radius = Math.max(effort.radius, Math.ceil(Math.sqrt(160 / frames) / 2 - 0.5));
    return {
      ...effort,
      patch: [8, 8, 1],
      follows: true,
      stride: 4,
      radius,
      share: 0.005 + 0.005 * Math.min(2 * sparse, 1),
      ...descent(scene, effort.rounds * (1 + 0.8 * sparse), 3 + sparse, [12, 0.12]),
      ...(holes && {
        radius: radius + 1,
        cover: effort.cover + byEffort(scene, 0, 2, 0),
        spared: 0.2,
        share: 0.01,
        ...descent(scene, 0.6 * effort.rounds, 4, [10, 1]),
      }),
    };
  },
};

/** Squares of 8 x 8 from all around, in one picture. */
export const patches: Leader = {
  name: 'patches',
  task: 'groups',
  stage: 'texture',
  reach: (shape) => [blocks(shape, { side: 200, overlap: 20, depth: 1, depthOverlap: 0 })],
  sight: 32,
  cost: 3,
  applies: isPicture,
  settings: (scene) => ({
    patch: [8, 8, 1],
    follows: false,
    slices: 0,
    stride: byEffort(scene, 4, 4, 3),
    ...byEffort(
      scene,
      { size: 24, radius: 9, cover: 2, spared: 0.4 },
      { size: 40, radius: 14, cover: 3, spared: 0.3 },
      { size: 64, radius: 20, cover: 8, spared: 0.2 },
    ),
    share: 0.02 + 0.03 * sparsity(scene),
    ...descent(scene, byEffort(scene, 3, 5, 6), 3 + sparsity(scene), [20, 2]),
    ...(isScratched(scene) && { size: 24, radius: 10, cover: 2, ...descent(scene, 2, 6, [60, 2]) }),
  }),
};

/** Cubes of 4 x 4 x 4 from all around, in a volume. */
export const cubes: Leader = {
  name: 'cubes',
  task: 'groups',
  stage: 'texture',
  reach: (shape, scene) => [
    blocks(shape, { side: 72, overlap: byEffort(scene, 4, 6, 10), depth: 72, depthOverlap: byEffort(scene, 4, 6, 10) }),
  ],
  cost: 1.5,
  applies: mayBeVolume,
  settings: (scene) => ({
    patch: [4, 4, 4],
    follows: false,
    stride: byEffort(scene, 3, 3, 2),
    ...byEffort(
      scene,
      { size: 24, radius: 2, slices: 2, cover: 2, spared: 0.5 },
      { size: 32, radius: 3, slices: 3, cover: 3, spared: 0.4 },
      { size: 64, radius: 4, slices: 4, cover: 8, spared: 0.3 },
    ),
    share: 0.005,
    ...descent(scene, byEffort(scene, 3, 4, 5), 3, [8, 0.3]),
  }),
};

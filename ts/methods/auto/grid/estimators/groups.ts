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
  cost: 0.35,
  applies: mayBeClip,
  helpsHolesAfter: flow,
  settings(scene) {
    // A pixel that is dead in every frame is known only through motion, which takes as long to bring out as sparse data.
    const [sparse, holes] = [Math.max(sparsity(scene), scene.tied[2] ? 0.5 : 0), scene.counts[SCATTERED] === 0];
    const { rounds, ...search } = byEffort(
      scene,
      { size: 20, radius: 1, slices: 6, cover: 1, spared: [0.45, 0.15], rounds: 4 },
      sparse > 0.2
        ? { size: 28, radius: 1, slices: 8, cover: 2, spared: [0.4, 0], rounds: 6 }
        : { size: 24, radius: 1, slices: 7, cover: 1, spared: [0.25, 0], rounds: 6 },
      { size: 32, radius: 2, slices: 14, cover: 8, spared: [0.4, 0.1], rounds: 15 },
    );
    // A short clip has too few frames for so narrow a search.
    const frames = Math.min(scene.shape[2], 2 * search.slices + 1);
    const radius = Math.max(search.radius, Math.ceil(Math.sqrt((4 * search.size) / frames) / 2 - 0.5));
    return {
      ...search,
      patch: [8, 8, 1],
      follows: true,
      stride: 4,
      radius,
      share: 0.007 + 0.005 * Math.min(2 * sparse, 1),
      ...descent(scene, rounds * (1 + 1.4 * sparse), 2, [24, 0.2]),
      ...(holes && {
        ...byEffort(
          scene,
          { size: 16, slices: 7, cover: 2 },
          { size: 24, slices: 10, cover: 4 },
          { size: 32, slices: 14, cover: 8 },
        ),
        radius: radius + 1,
        spared: [0.2, 0.2],
        share: 0.01,
        ...descent(scene, byEffort(scene, 2, 3, 6), 4, [10, 1]),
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
  cost: 1.8,
  applies: isPicture,
  settings: (scene) => ({
    patch: [8, 8, 1],
    follows: false,
    slices: 0,
    stride: byEffort(scene, 4, 4, 3),
    ...byEffort(
      scene,
      { size: 24, radius: 9, cover: 2, spared: [0.5, 0.3] },
      { size: 40, radius: 14, cover: 2, spared: [0.45, 0.1] },
      { size: 64, radius: 20, cover: 8, spared: [0.3, 0.1] },
    ),
    share: 0.02 + 0.03 * sparsity(scene),
    ...descent(scene, byEffort(scene, 4, 7, 9) * (1 + sparsity(scene) / 3), 2, [60, 2]),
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
  cost: 1.2,
  // A clip gains a little from them too.
  applies: (scene) => mayBeVolume(scene) || (scene.effort === 'best' && mayBeClip(scene) && scene.shape[2] >= 8),
  settings: (scene) => ({
    patch: [4, 4, 4],
    follows: false,
    stride: byEffort(scene, 3, 3, 2),
    ...byEffort(
      scene,
      { size: 24, radius: 2, slices: 2, cover: 2, spared: [0.6, 0.3] },
      { size: 32, radius: 3, slices: 3, cover: 2, spared: [0.5, 0.1] },
      { size: 48, radius: 4, slices: 4, cover: 6, spared: [0.5, 0.1] },
    ),
    share: 0.005,
    ...descent(scene, byEffort(scene, 4, 7, 16), 2, [12, 0.3]),
  }),
};

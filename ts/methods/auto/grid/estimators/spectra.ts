import { clamp } from '../../../../base/statistics.js';
import { isPicture, isScratched, type Scene } from '../describe/scene.js';
import { HOLE, SCATTERED } from '../grid.js';
import { descent, sparsity } from './descent.js';
import { byEffort, type Leader } from './estimator.js';
import { blocks } from './reach.js';

/** Like 24, these have fast Fourier transforms. */
const HOLE_SIDES = [32, 48, 64];

/** Each block of a picture is a few waves. It continues stripes and weaves. */
export const spectra: Leader = {
  name: 'spectra',
  stage: 'texture',
  reach: (shape, scene) => [
    blocks(shape, { side: 8 * sideFor(scene), overlap: sideFor(scene), depth: 1, depthOverlap: 0 }),
  ],
  cost: 0.45,
  applies: (scene) => isPicture(scene) && !isScratched(scene),
  settings(scene) {
    const side = sideFor(scene);
    // The less there is to go on, the fewer waves can be trusted.
    const smoothing = Math.max(sparsity(scene) ** 2, clamp((side - 32) / 32, 0, 1));
    return {
      side,
      stride: Math.round(side / byEffort(scene, 2, 2.7, 4)),
      share: 0.002 + 0.05 * smoothing,
      ...descent(scene, byEffort(scene, 3, 5, 8) * (1 + smoothing / 2), 4, [
        100 + 1000 * smoothing,
        1 + 30 * smoothing,
      ]),
    };
  },
};

/** A block must take in a hole and its surroundings. */
function sideFor({ counts, holeWidth }: Scene): number {
  if (counts[HOLE] <= counts[SCATTERED]) return 24;
  return HOLE_SIDES.find((side) => side >= 1.7 * holeWidth) ?? Math.max(...HOLE_SIDES);
}

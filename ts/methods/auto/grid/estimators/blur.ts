import { sum } from '../../../../base/statistics.js';
import { hasPictures, missingShare, type Scene } from '../describe/scene.js';
import { SCATTERED } from '../grid.js';
import type { Leader } from './estimator.js';
import { blocks } from './reach.js';

/** The kernel's width, as a share of the distance between observations. */
const WIDTH = 0.42;

/** A mean of the observations nearby. It is the start for patches, and the answer where very little is observed. */
export const blur: Leader = {
  name: 'blur',
  stage: 'first',
  reach(shape, scene) {
    const [across, down, deep] = widthsFor(scene).map((width) => 2 + 4 * width);
    const overlap = Math.max(across, down);
    return [
      blocks(shape, {
        side: Math.max(shape[2] > 1 ? 96 : 400, 8 * overlap),
        overlap,
        depth: Math.max(64, 8 * deep),
        depthOverlap: deep,
      }),
    ];
  },
  cost: 0.03,
  applies: (scene) => hasPictures(scene) && scene.counts[SCATTERED] > 0,
  onlyFor: () => SCATTERED,
  settings: (scene) => ({ widths: widthsFor(scene), sharesDetail: !scene.tied[3] }),
};

/** The kernel reaches as far along each axis as the data takes to change alike, and holds a few observations. */
function widthsFor(scene: Scene): number[] {
  const useful = [0, 1, 2].filter((axis) => scene.shape[axis] > 1 && scene.ordered[axis] && !scene.tied[axis]);
  const reaches = [0, 1, 2].map((axis) => (useful.includes(axis) ? -Math.log(scene.change[axis]) : -Infinity));
  const middle = sum(useful.map((axis) => reaches[axis])) / useful.length;
  const spacing = (1 - missingShare(scene)) ** (-1 / useful.length);
  return reaches.map((reach) => (reach > -Infinity ? Math.min(WIDTH * spacing * Math.exp(reach - middle), 32) : 0));
}

// Each slice by itself, as a smooth surface through its observations.
import { hasPictures, type Scene } from '../describe/scene.js';
import { HOLE } from '../grid.js';
import { byEffort, type Follower, type Leader } from './estimator.js';
import { blocks } from './reach.js';

/** In a stack, scattered gaps have nearer neighbours in the other slices. */
const onlyFor = ({ shape }: Scene): number | undefined => (shape[2] > 1 ? HOLE : undefined);

/** Harmonic filling. It never overshoots, which suits rough data and wide holes. */
export const membrane: Leader = {
  name: 'membrane',
  task: 'spline',
  stage: 'first',
  reach(shape, { holeWidth }) {
    const overlap = Math.min(16 + 2 * holeWidth, 160);
    return [
      blocks(shape, {
        side: 192 + 4 * overlap,
        overlap,
        depth: Math.ceil(2 ** 18 / shape[0] / shape[1]),
        depthOverlap: 0,
      }),
    ];
  },
  coarsens: true,
  fillsEach: 'slice',
  sight: 4,
  cost: 0.08,
  applies: hasPictures,
  onlyFor,
  settings: (scene) => ({ stiff: false, steps: byEffort(scene, 8, 16, 30), reduction: 0.01 }),
};

/** Biharmonic filling. It continues slopes, which suits smooth surfaces. */
export const plate: Follower = {
  name: 'plate',
  task: 'spline',
  from: membrane,
  sight: 4,
  cost: 0.2,
  applies: hasPictures,
  onlyFor,
  settings: (scene) => ({ stiff: true, steps: byEffort(scene, 40, 100, 200), reduction: 0.002 }),
};

/** Harmonic filling about the slice's tilt, and along its grain, as in a map of ridges or of wind-blown streaks. */
export const grain: Follower = {
  name: 'grain',
  from: membrane,
  cost: 0.08,
  applies: hasPictures,
  onlyFor: () => HOLE,
  settings: (scene) => ({ steps: byEffort(scene, 12, 24, 40) }),
};

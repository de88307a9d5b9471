import { blur } from './blur.js';
import { curved } from './curved.js';
import { dtnn } from './dtnn.js';
import type { Estimator } from './estimator.js';
import { flow } from './flow.js';
import { cubes, patches, tracks } from './groups.js';
import { lowRank } from './low-rank.js';
import { smooth } from './smooth.js';
import { spectra } from './spectra.js';
import { membrane, plate } from './splines.js';
import { steered } from './steered.js';
import { whitened } from './whitened.js';

/** Every estimator of the default method. */
export const ESTIMATORS: readonly Estimator[] = [
  smooth,
  steered,
  whitened,
  curved,
  dtnn,
  lowRank,
  blur,
  membrane,
  plate,
  flow,
  tracks,
  patches,
  cubes,
  spectra,
];

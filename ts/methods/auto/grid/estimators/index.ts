import type { Scene } from '../describe/scene.js';
import { blur } from './blur.js';
import { curved } from './curved.js';
import { dtnn } from './dtnn.js';
import type { Estimator } from './estimator.js';
import { flow } from './flow.js';
import { cubes, patches, tracks } from './groups.js';
import { lowRank } from './low-rank.js';
import { materials } from './materials.js';
import { smooth } from './smooth.js';
import { spectra } from './spectra.js';
import { grain, membrane, plate } from './splines.js';
import { steered } from './steered.js';
import { whitened } from './whitened.js';

/** Every estimator that a grid's plan can weigh. A saved model knows them by their names. */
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
  grain,
  flow,
  tracks,
  patches,
  cubes,
  spectra,
  materials,
];

export const BY_NAME: ReadonlyMap<string, Estimator> = /* @__PURE__ */ new Map(
  /* @__PURE__ */ ESTIMATORS.map((estimator) => [estimator.name, estimator]),
);

export function propose(scene: Scene): Estimator[] {
  return ESTIMATORS.filter((estimator) => estimator.applies(scene));
}

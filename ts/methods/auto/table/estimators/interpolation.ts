// Estimates of a column from itself.
import { faultOfLengths, hasPast, type TableEstimator } from './estimator.js';

export const mean: TableEstimator = {
  id: 'mean',
  name: 'mean',
  scale: 'plain',
  cost: 0,
  applies: () => true,
  prior: (scene) => (hasPast(scene) ? 0 : 0.1),
  fit: 'tableFitMean',
  fill: 'tableFillMean',
  faultOf: (parameters, columns) => faultOfLengths(parameters, { means: columns }),
};

export const linear: TableEstimator = {
  id: 'linear',
  name: 'linear',
  scale: 'plain',
  cost: 0,
  applies: ({ sheet }) => sheet.ordered,
  prior: () => 0.15,
  fill: 'tableFillLinear',
  faultOf: (parameters) => faultOfLengths(parameters, {}),
};

export const spline: TableEstimator = {
  id: 'spline',
  name: 'spline',
  scale: 'plain',
  cost: 0.3,
  applies: ({ sheet }) => sheet.ordered,
  // At even steps, the autoregression is a spline where that is best.
  prior: (scene) => (hasPast(scene) && scene.isEven ? 0 : 0.1),
  fit: 'tableFitSpline',
  fill: 'tableFillSpline',
  faultOf: (parameters, columns) =>
    faultOfLengths(parameters, { noises: columns }) ??
    (parameters.noises?.every((noise) => noise > 0) ? undefined : "'noises' should be above 0"),
};

// The columns of a row are jointly Gaussian.
import type { TableScene } from '../scene.js';
import {
  faultOfGaussian,
  faultOfLengths,
  hasOutages,
  isFlat,
  isSmall,
  isWarped,
  type TableEstimator,
} from './estimator.js';

export function conditional(scale: TableEstimator['scale']): TableEstimator {
  // In a series, the autoregression says the same and more, but for gaps too deep for it to reach across.
  const isOfUse = (scene: TableScene): boolean =>
    !scene.sheet.ordered || isSmall(scene) || (scale === 'even' && hasOutages(scene) && scene.effort !== 'fast');
  return {
    id: `conditional.${scale}`,
    name: 'conditional',
    scale,
    cost: 2,
    applies: (scene) =>
      scene.columnCount > 1 && !isFlat(scene) && isOfUse(scene) && (scale === 'even' || isWarped(scene)),
    // In a series, it is there for columns that determine one another, which they do in their own units.
    prior: (scene) =>
      scene.sheet.ordered ? 0.05 * +(scale === 'plain' || !isWarped(scene)) : scale === 'even' ? 0.5 : 0.2,
    fit: 'tableFitConditional',
    fill: 'tableFillConditional',
    faultOf: (parameters, columns) =>
      faultOfLengths(parameters, { mean: columns, precision: columns ** 2 }) ??
      faultOfGaussian(parameters, 'precision', columns),
  };
}

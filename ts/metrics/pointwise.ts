import type { NumericArray, Tensor } from '../base/tensor.js';
import { Comparison, Mean, type ScoreOptions } from './comparison.js';

/**
 * Peak signal-to-noise ratio in dB: the mean over frontal slices. A slice without error is left out, since it would
 * make the mean infinite; the result is Infinity only if no slice has any error.
 */
export function psnr(truth: Tensor<NumericArray>, estimate: Tensor<NumericArray>, options?: ScoreOptions): number {
  const pair = new Comparison(truth, estimate, options);
  const peak = pair.peak();
  const squaredErrors = Array.from({ length: pair.slices }, () => new Mean());
  for (let position = 0; position < pair.truth.length; position++) {
    if (!pair.isScored(position)) continue;
    squaredErrors[position % pair.slices].add(((pair.estimate[position] - pair.truth[position]) / peak) ** 2);
  }
  const decibels = new Mean();
  for (const { value } of squaredErrors) if (value > 0) decibels.add(-10 * Math.log10(value));
  return decibels.count === 0 && squaredErrors.some(({ count }) => count > 0) ? Infinity : decibels.value;
}

/** Root mean square error, in the data's units. */
export function rmse(
  truth: Tensor<NumericArray>,
  estimate: Tensor<NumericArray>,
  options?: Pick<ScoreOptions, 'mask'>,
): number {
  const pair = new Comparison(truth, estimate, options);
  const squaredError = new Mean();
  for (let position = 0; position < pair.truth.length; position++) {
    if (pair.isScored(position)) squaredError.add((pair.estimate[position] - pair.truth[position]) ** 2);
  }
  return Math.sqrt(squaredError.value);
}

/** Mean absolute percentage error, in percent. Entries whose truth is zero are left out. */
export function mape(
  truth: Tensor<NumericArray>,
  estimate: Tensor<NumericArray>,
  options?: Pick<ScoreOptions, 'mask'>,
): number {
  const pair = new Comparison(truth, estimate, options);
  const relativeError = new Mean();
  for (let position = 0; position < pair.truth.length; position++) {
    const known = pair.truth[position];
    if (known !== 0 && pair.isScored(position)) relativeError.add(Math.abs((pair.estimate[position] - known) / known));
  }
  return 100 * relativeError.value;
}

/**
 * Spectral angle mapper: the mean angle between true and estimated tubes, in radians. A true tube of zeros has no
 * direction and is left out; an estimated tube of zeros counts as a right angle.
 */
export function sam(
  truth: Tensor<NumericArray>,
  estimate: Tensor<NumericArray>,
  options?: Pick<ScoreOptions, 'mask'>,
): number {
  const pair = new Comparison(truth, estimate, options);
  const angle = new Mean();
  for (let first = 0; first < pair.truth.length; first += pair.slices) {
    let [product, truthSquares, estimateSquares] = [0, 0, 0];
    for (let position = first; position < first + pair.slices; position++) {
      if (!pair.isScored(position)) continue;
      product += pair.truth[position] * pair.estimate[position];
      truthSquares += pair.truth[position] ** 2;
      estimateSquares += pair.estimate[position] ** 2;
    }
    if (truthSquares === 0) continue;
    const cosine = estimateSquares === 0 ? 0 : product / Math.sqrt(truthSquares * estimateSquares);
    angle.add(Math.acos(Math.max(-1, Math.min(1, cosine))));
  }
  return angle.value;
}

import { nonNegative, rule } from '../../base/rules.js';
import { entryCount } from '../../base/tensor.js';
import type { HalrtcOptions } from '../../pipeline/options.js';
import { STOPPING_RULES } from '../stopping.js';
import { nuclearBytes, nuclearStopping } from './nuclear.js';
import { wholeTensorMethod } from './whole-tensor.js';

const weights = rule(
  'three finite numbers, 0 or more, and not all 0',
  (value) =>
    Array.isArray(value) &&
    value.length === 3 &&
    [...(value as unknown[])].every(nonNegative.accepts) &&
    value.some(Boolean),
);

/** The unfolding along a short axis has too few rows to be of low rank, and its norm would only shrink the answer. */
const FULL_WEIGHT_LENGTH = 16;

function defaultWeights(shape: readonly number[]): number[] {
  return [1, 1, 5].map((weight, axis) => weight * Math.min(1, (shape[axis] - 1) / (FULL_WEIGHT_LENGTH - 1)));
}

export const halrtc = wholeTensorMethod<HalrtcOptions>({ ...STOPPING_RULES, weights }, (shape, options) => {
  const given = options.weights ?? defaultWeights(shape);
  const gramSide = Math.max(...shape.map((length) => Math.min(length, entryCount(shape) / length)));
  return {
    task: 'halrtc',
    bytes: nuclearBytes(shape, 3 * shape[2]) + 8 * 4 * gramSide ** 2,
    // Only the ratios matter, and their squares must not overflow.
    inputs: () => ({ ...nuclearStopping(options), weights: given.map((weight) => weight / Math.max(...given)) }),
  };
});

import { createMask } from 'dtnn/metrics';
import { seededRandom } from '../../ts/base/random.js';
import { entryCount, rowMajorStrides, unravel } from '../../ts/base/tensor.js';
import { sampleVideo } from '../../ts/samples/index.js';

/** A float64 tensor of `value(index, random)`. */
export function tensorOf(shape, value, seed = 1) {
  const random = seededRandom(seed);
  return {
    data: Float64Array.from({ length: entryCount(shape) }, (_, at) => value(unravel(at, shape), random)),
    shape,
  };
}

/** Smooth along every axis, of any shape, with values in about [-2, 2]. */
export const waves = (shape) =>
  tensorOf(
    shape,
    ([i, j = 0, k = 0, c = 0]) => Math.sin(i / 5 + k / 7 + c) * Math.cos(j / 6) + Math.cos(k / 9 - j / 11),
  );

/** A sum of `rank` outer products of random vectors, so neighbours are unrelated. Its entries have a variance of 1. */
export function lowRank(shape, rank) {
  const factors = shape.map((length, axis) =>
    tensorOf([length, rank], (_, random) => 12 ** 0.5 * (random() - 0.5), axis + 1),
  );
  const term = (index, r) =>
    index.reduce((product, i, axis) => product * factors[axis].data[i * rank + r], rank ** -0.5);
  return tensorOf(shape, (index) => Array.from({ length: rank }, (_, r) => term(index, r)).reduce((a, b) => a + b));
}

export const video = (shape) => sampleVideo({ shape });

export const mapped = ({ data, shape }, change) => ({ data: Float64Array.from(data, change), shape });

/** A copy with NaN in the gaps. `how` is an observed share, the options of `createMask`, or a test of an index. */
export function damaged(truth, how) {
  if (typeof how === 'function') return mapped(truth, (value, at) => (how(unravel(at, truth.shape)) ? NaN : value));
  const mask = createMask(truth.shape, typeof how === 'number' ? { rate: how } : how);
  return mapped(truth, (value, at) => (mask.data[at] ? value : NaN));
}

/** The root mean square error of a result over the gaps of `input`. */
export function gapError(result, truth, input) {
  const gaps = [...input.data.keys()].filter((at) => Number.isNaN(input.data[at]));
  return Math.sqrt(gaps.reduce((sum, at) => sum + (result.data[at] - truth.data[at]) ** 2, 0) / gaps.length);
}

export function largestDifference(a, b) {
  if (a.length !== b.length) return Infinity;
  return a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at])), 0);
}

/** A view in which axis n is the tensor's axis `order[n]`. */
export function permuted({ data, shape }, order) {
  const strides = rowMajorStrides(shape);
  return { data, shape: order.map((axis) => shape[axis]), stride: order.map((axis) => strides[axis]) };
}

/** A row-major copy of a view. */
export const dense = ({ data, shape, stride }) =>
  tensorOf(shape, (index) => data[index.reduce((at, i, axis) => at + i * stride[axis], 0)]);

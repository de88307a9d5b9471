import { DtnnError } from '../base/errors.js';
import { checkOptionsOf, show } from '../base/rules.js';
import { entryCount, formatShape, type TensorInput } from '../base/tensor.js';
import { anyWay, checkAxis, fromCore, threeWay, zeros, type Argument } from './arrays.js';
import { ALGEBRA_RULES, compute, computeTransformed, TRANSFORM_RULES } from './compute.js';
import type { AlgebraOptions, Tensor64, TransformOptions } from './options.js';

/** The matrix times each fibre along `axis`, counted from 0. */
export async function modeProduct(
  tensor: TensorInput,
  matrix: TensorInput,
  axis: number,
  options: AlgebraOptions = {},
): Promise<Tensor64> {
  checkOptionsOf('modeProduct', options, ALGEBRA_RULES);
  const [a, b] = [anyWay(tensor, 'The tensor'), anyWay(matrix, 'The matrix')];
  checkAxis(axis, a.shape);
  if (b.shape.length !== 2 || b.shape[1] !== a.shape[axis]) {
    const needs = `axis ${axis} of a tensor of ${formatShape(a.shape)} needs one of ${a.shape[axis]} columns`;
    throw new DtnnError('SHAPE_MISMATCH', `The matrix is ${formatShape(b.shape)}, but ${needs}.`);
  }
  const shape = a.shape.map((length, other) => (other === axis ? b.shape[0] : length));
  const inputs = { split: [entryCount(a.shape.slice(0, axis)), a.shape[axis], entryCount(a.shape.slice(axis + 1))] };
  const entries = entryCount(a.shape) + entryCount(b.shape) + entryCount(shape);
  const { result } = await compute({ task: 'modeProduct', tensors: { a, b }, inputs, entries }, options);
  return fromCore(result, shape);
}

/** Each frontal slice of `a`, n1 x n2 x n3, times the same slice of `b`, n2 x n4 x n3. */
export async function facewiseProduct(a: TensorInput, b: TensorInput, options: AlgebraOptions = {}): Promise<Tensor64> {
  checkOptionsOf('facewiseProduct', options, ALGEBRA_RULES);
  const { tensors, shape, entries } = factors(a, b);
  const { result } = await compute({ task: 'faceProduct', tensors, entries }, options);
  return fromCore(result, shape);
}

/** a * b, for n1 x n2 x n3 and n2 x n4 x n3: the face-wise product after the transform, transformed back. */
export async function tProduct(a: TensorInput, b: TensorInput, options: TransformOptions = {}): Promise<Tensor64> {
  checkOptionsOf('tProduct', options, TRANSFORM_RULES);
  const { tensors, shape, entries } = factors(a, b);
  const { result } = await computeTransformed({ task: 'tProduct', tensors, entries: 2 * entries }, shape[2], options);
  return fromCore(result, shape);
}

/** The size x size x depth tensor that leaves any other unchanged in a t-product. */
export async function identity(size: number, depth: number, options: TransformOptions = {}): Promise<Tensor64> {
  checkOptionsOf('identity', options, TRANSFORM_RULES);
  if (![size, depth].every((length) => Number.isInteger(length) && length > 0)) {
    throw new DtnnError(
      'INVALID_OPTION',
      `The size and the depth must be whole numbers above 0, not ${show(size)} and ${show(depth)}.`,
    );
  }
  const tensor = zeros([size, size, depth]);
  // Under the DFT the tube is known, and exact.
  const tube =
    (options.transform ?? 'dft') === 'dft'
      ? [1]
      : (await computeTransformed({ task: 'unitTube', tensors: {}, entries: 2 * depth }, depth, options)).result;
  for (let i = 0; i < size; i++) tensor.data.set(tube, i * (size + 1) * depth);
  return tensor;
}

/** The two factors of a product, its shape, and the number of entries in all three. */
function factors(
  first: TensorInput,
  second: TensorInput,
): { tensors: Record<string, Argument>; shape: number[]; entries: number } {
  const [a, b] = [threeWay(first, 'The first tensor'), threeWay(second, 'The second tensor')];
  if (a.shape[1] !== b.shape[0] || a.shape[2] !== b.shape[2]) {
    const needs = `the second must be ${a.shape[1]} x any x ${a.shape[2]}`;
    throw new DtnnError(
      'SHAPE_MISMATCH',
      `The tensors are ${formatShape(a.shape)} and ${formatShape(b.shape)}, but ${needs}.`,
    );
  }
  const shape = [a.shape[0], b.shape[1], a.shape[2]];
  return { tensors: { a, b }, shape, entries: entryCount(a.shape) + entryCount(b.shape) + entryCount(shape) };
}

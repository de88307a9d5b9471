// Rearrangements. They do no arithmetic, so they return at once and carry NaN along.
import { DtnnError } from '../base/errors.js';
import { checkOptionsOf, show } from '../base/rules.js';
import { columnMajorStrides, entryCount, formatShape, type TensorInput } from '../base/tensor.js';
import { isFlatArray } from '../base/view.js';
import { anyWay, arranged, checkAxis, threeWay } from './arrays.js';
import { TRANSFORM_RULES, transformMatrix } from './compute.js';
import type { Tensor64, TransformOptions } from './options.js';

/**
 * The matrix whose columns are the fibres along `axis`, counted from 0. Among the other axes the first varies fastest,
 * as in the paper and in Kolda and Bader.
 */
export function unfold(tensor: TensorInput, axis: number): Tensor64 {
  const source = anyWay(tensor, 'The tensor');
  checkAxis(axis, source.shape);
  const others = [...source.shape.keys()].filter((other) => other !== axis).reverse();
  const { data } = arranged(source, [axis, ...others]);
  return { data, shape: [source.shape[axis], data.length / source.shape[axis]] };
}

/** The tensor of this shape whose unfolding along `axis` is the matrix. */
export function fold(matrix: TensorInput, axis: number, shape: readonly number[]): Tensor64 {
  const source = anyWay(matrix, 'The matrix');
  if (!isFlatArray(shape) || shape.length === 0 || !shape.every((length) => Number.isInteger(length) && length > 0)) {
    throw new DtnnError('INVALID_OPTION', `The shape must be an array of whole numbers above 0, not ${show(shape)}.`);
  }
  checkAxis(axis, shape);
  const wanted = formatShape([shape[axis], entryCount(shape) / shape[axis]]);
  if (formatShape(source.shape) !== wanted) {
    const unfolding = `a tensor of ${formatShape(shape)} unfolds along axis ${axis} to ${wanted}`;
    throw new DtnnError('SHAPE_MISMATCH', `The matrix is ${formatShape(source.shape)}, but ${unfolding}.`);
  }
  const [rowStep, columnStep] = source.stride;
  const stride = columnMajorStrides(Array.from(shape, (length, other) => (other === axis ? 1 : length)));
  return arranged({
    ...source,
    shape: [...shape],
    stride: stride.map((step, other) => (other === axis ? rowStep : step * columnStep)),
  });
}

/** A^H: each frontal slice transposed, and under the DFT all but the first in reverse order. */
export function conjugateTranspose(tensor: TensorInput, options: Pick<TransformOptions, 'transform'> = {}): Tensor64 {
  checkOptionsOf('conjugateTranspose', options, TRANSFORM_RULES);
  const source = threeWay(tensor, 'The tensor');
  const depth = source.shape[2];
  transformMatrix(depth, options);
  const result = arranged(source, [1, 0, 2]);
  if ((options.transform ?? 'dft') === 'dft') {
    for (let tube = 0; tube < result.data.length; tube += depth) result.data.subarray(tube + 1, tube + depth).reverse();
  }
  return result;
}

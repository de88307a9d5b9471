// Which of the caller's axes plays which part.
import { DtnnError } from '../../base/errors.js';
import { formatShape, rowMajorStrides } from '../../base/tensor.js';

export interface Axis {
  /** The caller's number for it, or null for an axis of length 1 that was added to make up the four. */
  number: number | null;
  length: number;
  /** In the row-major values. */
  stride: number;
}

/** A slice spans the first two. A tube runs along the third, once for each channel. */
export type Layout = readonly [rows: Axis, cols: Axis, depth: Axis, channels: Axis];

const ADDED: Axis = { number: null, length: 1, stride: 0 };

/** The axes of a shape, made up to four. Beyond four, those of length 1 are dropped. */
export function axesOf(shape: readonly number[]): Axis[] {
  const strides = rowMajorStrides(shape);
  const all = shape.map((length, number): Axis => ({ number, length, stride: strides[number] }));
  const axes = all.length > 4 ? all.filter(({ length }) => length > 1) : all;
  if (axes.length > 4) {
    throw new DtnnError('INVALID_TENSOR', `The tensor is ${formatShape(shape)}: at most 4 axes can be longer than 1.`);
  }
  return [...axes, ADDED, ADDED, ADDED, ADDED].slice(0, 4);
}

/** The tube runs along `axis`, by default the third. The others keep their order. */
export function layoutOf(shape: readonly number[], axis: number | undefined): Layout {
  const axes = axesOf(shape);
  const tube = axis === undefined ? 2 : axes.findIndex(({ number }) => number === axis);
  if (tube < 0) {
    throw new DtnnError('INVALID_OPTION', `The option \`axis\` is ${axis}, but the tensor is ${formatShape(shape)}.`);
  }
  const [rows, cols, channels] = axes.filter((_, i) => i !== tube);
  return [rows, cols, axes[tube], channels];
}

/** The row-major position at which the nth line along an axis starts. */
export function lineStart(nth: number, length: number, stride: number): number {
  return (nth % stride) + Math.floor(nth / stride) * stride * length;
}

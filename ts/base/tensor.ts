import type { Hints } from './hints.js';

/** Any typed array. */
export type NumericArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

export type FloatArray = Float32Array | Float64Array;

/** A dense row-major array: the last index varies fastest. Everything this package returns has this form. */
export interface Tensor<Data extends NumericArray = FloatArray> {
  data: Data;
  shape: number[];
}

/** A flat array with a layout. Objects from the `ndarray` package fit. */
export interface TensorView {
  data: NumericArray | readonly (number | boolean | null)[];
  shape: readonly number[];
  /** Row-major unless it says otherwise. Ignored where `stride` is given. */
  order?: 'row-major' | 'column-major' | readonly number[];
  /** The step in `data`, in elements, of each axis. */
  stride?: readonly number[];
  /** The position in `data` of the first entry. */
  offset?: number;
  hints?: Hints;
}

/** Arrays of arrays, all of one depth and with rows of one length. `null` is a gap. */
export type NestedArray = readonly (number | boolean | null)[] | readonly (NestedArray | NumericArray)[];

export type TensorInput = TensorView | NestedArray;

export function entryCount(shape: readonly number[]): number {
  return shape.reduce((count, length) => count * length, 1);
}

export function rowMajorStrides(shape: readonly number[]): number[] {
  return shape.map((_, axis) => entryCount(shape.slice(axis + 1)));
}

export function columnMajorStrides(shape: readonly number[]): number[] {
  return shape.map((_, axis) => entryCount(shape.slice(0, axis)));
}

/** The index of the entry at a row-major position. */
export function unravel(position: number, shape: readonly number[]): number[] {
  return rowMajorStrides(shape).map((stride, axis) => Math.floor(position / stride) % shape[axis]);
}

export function formatShape(shape: readonly number[]): string {
  return shape.join(' x ');
}

// From the caller's tensors to the core's column-major float64 arrays, and back.
import { allocate } from '../base/allocate.js';
import { DtnnError } from '../base/errors.js';
import { show } from '../base/rules.js';
import {
  columnMajorStrides,
  entryCount,
  formatShape,
  unravel,
  type FloatArray,
  type TensorInput,
} from '../base/tensor.js';
import { forEachRun, viewOf, type View } from '../base/view.js';
import type { Tensor64 } from './options.js';

/** A checked layout, and what messages call it. */
export interface Argument extends View {
  name: string;
}

export function anyWay(input: TensorInput, name: string): Argument {
  return { ...viewOf(input, name), name };
}

/** A matrix counts as one frontal slice. */
export function threeWay(input: TensorInput, name: string): Argument {
  const view = anyWay(input, name);
  if (view.shape.length === 2) return { ...view, shape: [...view.shape, 1], stride: [...view.stride, 0] };
  if (view.shape.length === 3) return view;
  throw new DtnnError('INVALID_TENSOR', `${name} has the shape ${show(view.shape)}, but must have two or three axes.`);
}

export function checkAxis(axis: number, shape: readonly number[]): void {
  if (Number.isInteger(axis) && axis >= 0 && axis < shape.length) return;
  const axes = `from 0 to ${shape.length - 1} for a tensor of ${formatShape(shape)}`;
  throw new DtnnError('INVALID_OPTION', `The axis must be a whole number ${axes}, not ${show(axis)}.`);
}

export function zeros(shape: readonly number[]): Tensor64 {
  return { data: allocate(Float64Array, entryCount(shape)) as Float64Array, shape: [...shape] };
}

/** The entries in row-major order, with the axes taken in the order given. NaN and null are carried over as NaN. */
export function arranged(source: Argument, axes: readonly number[] = [...source.shape.keys()]): Tensor64 {
  const view = {
    ...source,
    shape: axes.map((axis) => source.shape[axis]),
    stride: axes.map((axis) => source.stride[axis]),
  };
  const result = zeros(view.shape);
  forEachRun(view, 0, result.data.length, (position, count, from, step) => {
    for (const stop = position + count; position < stop; position++, from += step) {
      const value = view.data[from];
      result.data[position] = typeof value === 'number' ? value : toNumber(value, source.name);
    }
  });
  return result;
}

function toNumber(value: unknown, name: string): number {
  if (value === null) return NaN;
  if (typeof value === 'boolean' || (typeof value === 'bigint' && Number.isSafeInteger(Number(value))))
    return Number(value);
  throw new DtnnError(
    'INVALID_TENSOR',
    `${name} has the entry ${show(value)}, which is not a number that float64 holds.`,
  );
}

export function toCore(source: Argument): Float64Array {
  const { data, shape } = arranged(source, [...source.shape.keys()].reverse());
  const position = firstNotFinite(data);
  if (position < 0) return data;
  const index = unravel(position, shape).reverse().join(', ');
  throw new DtnnError(
    'NOT_FINITE',
    `${source.name} has ${data[position]} at index [${index}]. The algebra needs every entry.`,
  );
}

/** An output of the core that has the shape `stored`, or its leading corner of the shape `kept`. */
export function fromCore(data: FloatArray, stored: number[], kept = stored): Tensor64 {
  return arranged({ name: 'The result', data, shape: kept, stride: columnMajorStrides(stored), offset: 0 });
}

export function firstNotFinite(data: FloatArray): number {
  for (let position = 0; position < data.length; position++) if (!Number.isFinite(data[position])) return position;
  return -1;
}

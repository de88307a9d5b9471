// Whatever form a tensor came in, checked and reduced to one: a flat array with strides.
import { DtnnError, type ErrorCode } from './errors.js';
import { show } from './rules.js';
import { columnMajorStrides, entryCount, formatShape, rowMajorStrides } from './tensor.js';
import type { NumericArray, TensorView } from './tensor.js';

export interface View {
  data: NumericArray | readonly unknown[];
  shape: number[];
  stride: readonly number[];
  offset: number;
}

/** Positions must fit an Int32Array, and a float64 result this long is 8 GB. */
export const MAX_ENTRIES = 2 ** 30;

export function isFlatArray(value: unknown): value is View['data'] {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** `name` is the subject of messages, such as "The tensor"; `mismatch` is the code for data that misfits its shape. */
export function viewOf(input: unknown, name: string, mismatch: ErrorCode = 'SHAPE_MISMATCH'): View {
  if (Array.isArray(input)) return flatten(input, name, mismatch);
  const { data, shape, order, stride, offset = 0 } = (input ?? {}) as Partial<TensorView>;
  if (!isFlatArray(data) || !isFlatArray(shape)) {
    throw new DtnnError('INVALID_TENSOR', `${name} must be { data, shape }, with an array as data, or nested arrays.`);
  }
  const lengths = checkShape(Array.from(shape), name);
  if (!Number.isInteger(offset) || (stride && !(stride.length === lengths.length && stride.every(Number.isInteger)))) {
    throw new DtnnError('INVALID_TENSOR', `${name} needs a whole number as its offset and as the stride of each axis.`);
  }
  if (!stride && order !== undefined && order !== 'row-major' && order !== 'column-major') {
    throw new DtnnError('INVALID_TENSOR', `${name} has the order ${show(order)}: use "row-major" or "column-major".`);
  }
  if (!stride && data.length - offset !== entryCount(lengths)) {
    const needs = `its shape, ${formatShape(lengths)}, needs ${entryCount(lengths)}`;
    throw new DtnnError(mismatch, `${name} has ${data.length - offset} values, but ${needs}.`);
  }
  const steps = stride ?? (order === 'column-major' ? columnMajorStrides(lengths) : rowMajorStrides(lengths));
  const view = { data, shape: lengths, stride: [...steps], offset };
  checkReach(view, name, mismatch);
  return view;
}

export function checkShape(shape: unknown[], name: string): number[] {
  if (
    shape.length === 0 ||
    !shape.every((length): length is number => Number.isInteger(length) && Number(length) > 0)
  ) {
    throw new DtnnError('INVALID_TENSOR', `${name} has the shape ${show(shape)}: lengths are whole numbers above 0.`);
  }
  if (entryCount(shape) > MAX_ENTRIES) {
    const size = `${formatShape(shape)}, which is more than ${MAX_ENTRIES} entries`;
    throw new DtnnError('TOO_LARGE', `${name} is ${size}. Cut it into overlapping parts and complete each.`);
  }
  return shape;
}

function checkReach({ data, shape, stride, offset }: View, name: string, mismatch: ErrorCode): void {
  const spans = shape.map((length, axis) => (length - 1) * stride[axis]);
  const first = spans.reduce((sum, span) => sum + Math.min(span, 0), offset);
  const last = spans.reduce((sum, span) => sum + Math.max(span, 0), offset);
  if (first < 0 || last >= data.length) {
    throw new DtnnError(mismatch, `${name} reaches from position ${first} to ${last}, but has ${data.length} values.`);
  }
}

function flatten(nested: unknown[], name: string, mismatch: ErrorCode): View {
  const lengths: number[] = [];
  // The cap ends the walk down an array that contains itself.
  for (let level: unknown = nested; isFlatArray(level) && lengths.length < 16; level = level[0])
    lengths.push(level.length);
  const shape = checkShape(lengths, name);
  const data = new Array<unknown>(entryCount(shape));
  let next = 0;
  const visit = (level: unknown, index: number[]): void => {
    const length = shape[index.length];
    if (!isFlatArray(level) || level.length !== length) {
      throw new DtnnError(mismatch, `${name} is ragged: [${index.join('][')}] is not an array of ${length}.`);
    }
    for (let i = 0; i < length; i++) {
      if (index.length + 1 < shape.length) visit(level[i], [...index, i]);
      else data[next++] = level[i];
    }
  };
  visit(nested, []);
  return { data, shape, stride: rowMajorStrides(shape), offset: 0 };
}

function isRowMajor({ shape, stride }: View): boolean {
  return rowMajorStrides(shape).every((step, axis) => shape[axis] === 1 || stride[axis] === step);
}

/**
 * Visits the entries at the row-major positions [start, end) as runs: `count` entries from `position` on lie in `data`
 * at `from`, `from + step`, and so on.
 */
export function forEachRun(
  view: View,
  start: number,
  end: number,
  visit: (position: number, count: number, from: number, step: number) => void,
): void {
  const { shape, stride, offset } = view;
  if (isRowMajor(view)) {
    visit(start, end - start, offset + start, 1);
    return;
  }
  const last = shape.length - 1;
  for (let position = start; position < end;) {
    let from = offset;
    for (let axis = last, rest = position; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
      from += (rest % shape[axis]) * stride[axis];
    }
    const count = Math.min(end - position, shape[last] - (position % shape[last]));
    visit(position, count, from, stride[last]);
    position += count;
  }
}

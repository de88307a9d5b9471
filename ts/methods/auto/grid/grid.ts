// The default method's own copy of a tensor, in the form that the core takes.
import { allocate } from '../../../base/allocate.js';
import { columnMajorStrides, entryCount } from '../../../base/tensor.js';
import type { Run } from '../../../pipeline/run.js';
import type { GapField } from './gap-field.js';

/**
 * A gap is scattered, or part of a hole: a run of gaps too long to be chance. The two are filled from different
 * evidence, so each kind has its own weights and its own error.
 */
export const [OBSERVED, SCATTERED, HOLE] = [0, 1, 2];
export const GAP_KINDS = [SCATTERED, HOLE];
/** A gap that is to stay empty. It is filled as a hole where that happens on the way, and is never counted. */
export const EXCLUDED = 4;
/** The bits that tell a gap to be filled from an observation or an excluded entry. */
export const WANTED = SCATTERED | HOLE;

/** Four axes, column-major: rows, columns, depth and channels. A tube is the line along the last two at one pixel. */
export interface Grid {
  shape: readonly number[];
  /** The observations, scaled to about [0, 1]. The gaps hold the estimate so far, which is 0 at first. */
  values: Float32Array;
  /** `OBSERVED`, or the kind of the gap. */
  gaps: Uint8Array;
  /** The squared error that an estimator expects of itself at each gap; 0 where none has told. */
  variance?: GapField;
  /** The squared error that an estimator would have made at each observation; 0 in the gaps. */
  residuals?: Float32Array;
  /** Where there are holes. */
  trivial?: TrivialFill;
  /** The axis that is time, with the moment of each index, where those are uneven. */
  time?: { axis: number; moments: readonly number[] };
}

/** Straight lines through the gaps, and the squared error that they expect of themselves. */
export interface TrivialFill {
  values: GapField;
  variance: GapField;
}

/** A block of a grid, by its first index and its length along each axis. */
export interface Box {
  from: readonly number[];
  size: readonly number[];
}

export function emptyGrid(shape: readonly number[]): Grid {
  const count = entryCount(shape);
  return gridOf({ shape, values: allocate(Float32Array, count) as Float32Array, gaps: new Uint8Array(count) });
}

/** A shallow copy. Every grid is made here, since V8 compiles a loop anew for each order of fields that it meets. */
export function gridOf({ shape, values, gaps, variance, residuals, trivial, time }: Grid): Grid {
  return { shape, values, gaps, variance, residuals, trivial, time };
}

/** Makes a gap of an observation, and returns its value. */
export function hide({ values, gaps }: Grid, position: number, kind: number): number {
  const truth = values[position];
  gaps[position] = kind;
  values[position] = 0;
  return truth;
}

/** The index of the entry at a position of a grid. */
export function indexAt(position: number, shape: readonly number[]): number[] {
  return shape.map((length) => {
    const index = position % length;
    position = (position - index) / length;
    return index;
  });
}

/** The position of an index in an array of these strides. */
export function positionAt(index: readonly number[], strides: readonly number[]): number {
  return index.reduce((position, i, axis) => position + i * strides[axis], 0);
}

/**
 * Calls `visit` for each column of a grid of this shape, with its position there and in an array of these strides.
 * Slices change fastest, as they mostly lie closest in a row-major array.
 */
export function forEachColumn(
  shape: readonly number[],
  strides: readonly number[],
  run: Run,
  visit: (own: number, other: number) => void,
): Promise<void> {
  const count = entryCount(shape.slice(1));
  return run.inSlices(count, (start, end) => visitColumns(shape, strides, visit, start, end), shape[0]);
}

function visitColumns(
  shape: readonly number[],
  strides: readonly number[],
  visit: (own: number, other: number) => void,
  start: number,
  end: number,
): void {
  const slices = shape[2] * shape[3];
  for (let n = start; n < end; n++) {
    const slice = n % slices;
    const col = (n - slice) / slices;
    const k = slice % shape[2];
    const channel = (slice - k) / shape[2];
    visit(shape[0] * (col + shape[1] * slice), col * strides[1] + k * strides[2] + channel * strides[3]);
  }
}

/** Calls `visit` for each column of a box, with its position in the box and in a grid of this shape. */
export function forEachBoxColumn(
  { from, size }: Box,
  shape: readonly number[],
  run: Run,
  visit: (inBox: number, inGrid: number) => void,
): Promise<void> {
  const strides = columnMajorStrides(shape);
  const corner = positionAt(from, strides);
  return forEachColumn(size, strides, run, (inBox, offset) => visit(inBox, corner + offset));
}

/** A view costs as much as copying this many entries one by one. */
const VIEW_COST = 48;

export function copyFloats(target: Float32Array, source: Float32Array, count: number, to: number, from: number): void {
  if (count > VIEW_COST) target.set(source.subarray(from, from + count), to);
  else for (let i = 0; i < count; i++) target[to + i] = source[from + i];
}

/** Apart from `copyFloats`, so that each loop is compiled for one type. */
export function copyBytes(target: Uint8Array, source: Uint8Array, count: number, to: number, from: number): void {
  if (count > VIEW_COST) target.set(source.subarray(from, from + count), to);
  else for (let i = 0; i < count; i++) target[to + i] = source[from + i];
}

export async function crop(grid: Grid, box: Box, run: Run): Promise<Grid> {
  const part = emptyGrid(box.size);
  if (grid.time) {
    const { axis, moments } = grid.time;
    part.time = { axis, moments: moments.slice(box.from[axis], box.from[axis] + box.size[axis]) };
  }
  const rows = box.size[0];
  await forEachBoxColumn(box, grid.shape, run, (to, from) => {
    copyFloats(part.values, grid.values, rows, to, from);
    copyBytes(part.gaps, grid.gaps, rows, to, from);
  });
  return part;
}

/** Copies an array of a box's size to its place in one of this shape. */
export function paste(
  target: Float32Array,
  shape: readonly number[],
  box: Box,
  part: Float32Array,
  run: Run,
): Promise<void> {
  return forEachBoxColumn(box, shape, run, (from, to) => copyFloats(target, part, box.size[0], to, from));
}

export function copyOf({ shape, values, gaps, time }: Grid): Grid {
  return gridOf({ shape, values: values.slice(), gaps: gaps.slice(), time });
}

/** A copy whose axis n is this grid's axis `order[n]`. */
export async function permute(grid: Grid, order: readonly number[], run: Run): Promise<Grid> {
  const turned = emptyGrid(order.map((axis) => grid.shape[axis]));
  turned.time = grid.time && { ...grid.time, axis: order.indexOf(grid.time.axis) };
  const strides = order.map((axis) => columnMajorStrides(grid.shape)[axis]);
  await forEachColumn(turned.shape, strides, run, (to, from) => {
    for (const end = to + turned.shape[0]; to < end; to++, from += strides[0]) {
      turned.values[to] = grid.values[from];
      turned.gaps[to] = grid.gaps[from];
    }
  });
  return turned;
}

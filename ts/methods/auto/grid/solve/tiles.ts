// The tiles of a grid: cutting them, and copying from and to them.
import { columnMajorStrides, entryCount } from '../../../../base/tensor.js';
import type { Job } from '../../../../core/job.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Axis, Layout } from '../../../../pipeline/tiles/layout.js';
import { Tiling, type Cut, type Tile } from '../../../../pipeline/tiles/tiling.js';
import type { JobSource } from '../../../../workers/connection.js';
import { GapField } from '../gap-field.js';
import { copyBytes, copyFloats, indexAt, type Grid } from '../grid.js';

export function tilingOf(shape: readonly number[], cuts: readonly Cut[]): Tiling {
  const axes = columnMajorStrides(shape).map((stride, number): Axis => ({ number, length: shape[number], stride }));
  return new Tiling(axes as unknown as Layout, cuts);
}

type ColumnVisitor = (inTile: number, inGrid: number, weight: number) => void;

/**
 * Calls `visit` for each column of a tile, with its position there and in the grid, and its weight among the tiles. The
 * busiest visitors are bound functions: V8 would compile a closure anew after each full collection of garbage.
 */
export function forEachTileColumn(tile: Tile, run: Run, visit: ColumnVisitor): Promise<void> {
  const { shape, spans } = tile;
  return run.inSlices(shape[1] * shape[2], (start, end) => visitColumns(spans, visit, start, end), shape[0]);
}

function visitColumns([rows, cols, tube]: Tile['spans'], visit: ColumnVisitor, start: number, end: number): void {
  for (let n = start; n < end; n++) {
    const col = n % cols.offsets.length;
    const k = (n - col) / cols.offsets.length;
    const first = rows.offsets[0] + cols.offsets[col] + tube.offsets[k];
    visit(n * rows.offsets.length, first, cols.weights[col] * tube.weights[k]);
  }
}

/** The part of a tile's plane within `sight` of its gaps of these kinds. Undefined if it has none. */
export async function aroundGaps(
  { gaps }: Grid,
  tile: Tile,
  kinds: readonly number[],
  sight: number,
  run: Run,
): Promise<Tile | undefined> {
  const wanted = kinds.reduce((bits, kind) => bits | kind, 0);
  const [rows, cols] = tile.shape;
  let [top, bottom, left, right] = [rows, -1, cols, -1];
  await forEachTileColumn(tile, run, (inTile, first) => {
    if (bottom >= 0 && sight === Infinity) return;
    const col = (inTile / rows) % cols;
    const upper = firstGap(gaps, first, 1, col < left || col > right ? rows : top, wanted);
    if (upper < 0 && (col < left || col > right)) return;
    [top, left, right] = [upper < 0 ? top : Math.min(top, upper), Math.min(left, col), Math.max(right, col)];
    const lower = firstGap(gaps, first + rows - 1, -1, rows - 1 - bottom, wanted);
    if (lower >= 0) bottom = rows - 1 - lower;
  });
  return bottom < 0
    ? undefined
    : partOfPlane(tile, [top - sight, left - sight], [bottom + 1 + sight, right + 1 + sight]);
}

/** The number of steps to the first gap with any of these bits, or -1 if it is not among `count` entries. */
function firstGap(gaps: Uint8Array, from: number, step: number, count: number, bits: number): number {
  for (let n = 0; n < count; n++) if (gaps[from + n * step] & bits) return n;
  return -1;
}

/** The rows and columns of a tile from `from` up to `to`, as far as it has them. */
export function partOfPlane(tile: Tile, from: readonly number[], to: readonly number[]): Tile {
  const [rows, cols] = [0, 1].map((axis) => {
    const { offsets, weights } = tile.spans[axis];
    const [first, end] = [Math.max(from[axis], 0), Math.min(to[axis], offsets.length)];
    return { offsets: offsets.subarray(first, end), weights: weights.subarray(first, end) };
  });
  return {
    ...tile,
    spans: [rows, cols, tile.spans[2]],
    shape: [rows.offsets.length, cols.offsets.length, tile.shape[2]],
  };
}

/** Numbers over a grid, by the names under which a job gets its tile's part of them. */
export type Fields = Record<string, Float32Array | GapField | undefined>;

/**
 * A job with a tile among its inputs. The tile's arrays are moved to the worker, and gathered anew should that die, so
 * the grid must not change meanwhile.
 */
export async function jobOn(grid: Grid, tile: Tile, job: Job, run: Run, fields: Fields = {}): Promise<JobSource> {
  let ready: Job['inputs'] | undefined = await gather(grid, tile, fields, run);
  return async () => {
    const inputs = ready ?? (await gather(grid, tile, fields, run));
    ready = undefined;
    const own = Object.entries(job.inputs).map(
      ([name, input]) => [name, ArrayBuffer.isView(input) ? input.slice() : input] as const,
    );
    return { ...job, inputs: { ...Object.fromEntries(own), ...inputs } };
  };
}

/** A whole grid as every task on one takes it: `cpp/boundary/block.h`. */
export function inputsOf({ shape: [rows, cols, depth, channels], values, gaps }: Grid): Job['inputs'] {
  return { shape: [rows, cols, depth * channels], channels, estimate: values, gaps };
}

/** The same for a tile. */
async function gather(grid: Grid, tile: Tile, fields: Fields, run: Run): Promise<Job['inputs']> {
  const { values, gaps, variance } = grid;
  const [rows, kinds] = [tile.shape[0], new Uint8Array(entryCount(tile.shape))];
  await forEachTileColumn(tile, run, copyBytes.bind(undefined, kinds, gaps, rows));
  const parts: Job['inputs'] = {};
  for (const [name, field] of Object.entries({ estimate: values, variance, ...fields }))
    parts[name] = await (field instanceof GapField ? numbersIn(field, tile, run) : field && partOf(field, tile, run));
  return { shape: tile.shape, channels: tile.channels, gaps: kinds, ...timesIn(grid, tile), ...parts };
}

/** The moments of a tile's indices, if the grid's are uneven: `cpp/support/spacing.h`. */
function timesIn({ shape, time }: Grid, { spans, channels }: Tile): Job['inputs'] {
  if (!time) return {};
  const { axis, moments } = time;
  const { offsets } = spans[Math.min(axis, 2)];
  const first = indexAt(offsets[0], shape)[axis];
  const count = [offsets.length, offsets.length, offsets.length / channels, channels][axis];
  return count > 1 ? { timeAxis: axis, times: moments.slice(first, first + count) } : {};
}

/** A tile's part of an array of the grid's size. */
export async function partOf(values: Float32Array, tile: Tile, run: Run): Promise<Float32Array> {
  const part = new Float32Array(entryCount(tile.shape));
  await forEachTileColumn(tile, run, copyFloats.bind(undefined, part, values, tile.shape[0]));
  return part;
}

/** A field's numbers for the gaps of a tile alone: `atGaps` in `cpp/boundary/block.h`. */
async function numbersIn(field: GapField, tile: Tile, run: Run): Promise<Float32Array> {
  const part = new Float32Array(Math.min(field.numbers.length, entryCount(tile.shape)));
  let count = 0;
  await forEachTileColumn(tile, run, (_, from) => (count += field.copyTo(part, count, from, from + tile.shape[0])));
  return part.slice(0, count);
}

/** Adds a tile's array to the numbers over the grid, by the tile's weight at each entry. */
export function addTile(total: Float32Array | GapField, tile: Tile, values: Float32Array, run: Run): Promise<void> {
  const taper = tile.spans[0].weights;
  const add =
    total instanceof GapField
      ? addAtGaps.bind(undefined, total, values, taper)
      : addColumn.bind(undefined, total, values, taper);
  return forEachTileColumn(tile, run, add);
}

function addAtGaps(
  total: GapField,
  values: Float32Array,
  taper: Float64Array,
  from: number,
  to: number,
  weight: number,
): void {
  for (let rank = total.rankOf(to), last = total.rankOf(to + taper.length), at = to; rank < last; rank++, at++) {
    at = total.next(at);
    total.numbers[rank] += weight * taper[at - to] * values[from + at - to];
  }
}

function addColumn(
  total: Float32Array,
  values: Float32Array,
  taper: Float64Array,
  from: number,
  to: number,
  weight: number,
): void {
  for (let i = 0; i < taper.length; i++) total[to + i] += weight * taper[i] * values[from + i];
}

import type { Axis, Layout } from './layout.js';

/** A stretch of one axis. */
export interface Span {
  start: number;
  /** The position in the row-major values that each index adds. */
  offsets: Int32Array;
  /** The share of each index that is this span's. Over all spans they sum to 1. */
  weights: Float64Array;
}

export interface Tile {
  index: number;
  /** Rows, columns and tube. The tube has one run for each channel. */
  spans: [Span, Span, Span];
  shape: [number, number, number];
  channels: number;
}

/** How to cut an axis: into spans of one size, evenly spread, that overlap by at least this much. */
export interface Cut {
  size: number;
  overlap: number;
}

const UNCUT: Cut = { size: Infinity, overlap: 0 };

/** A grid of overlapping tiles, made one at a time. Without cuts it is one tile, the whole tensor. */
export class Tiling {
  readonly layout: Layout;
  readonly shape: [number, number, number];
  /** The number of tiles along the rows, the columns and the tube. */
  readonly grid: number[];
  readonly count: number;
  readonly #sizes: number[];

  constructor(layout: Layout, cuts: readonly Cut[] = []) {
    const all = [0, 1, 2].map((axis) => cuts.at(axis) ?? UNCUT);
    this.layout = layout;
    this.#sizes = all.map(({ size }, axis) => Math.min(size, layout[axis].length));
    this.grid = all.map((cut, axis) => spanCount(layout[axis].length, cut));
    this.count = this.grid[0] * this.grid[1] * this.grid[2];
    this.shape = [this.#sizes[0], this.#sizes[1], this.#sizes[2] * layout[3].length];
  }

  tile(index: number): Tile {
    const [, across, deep] = this.grid;
    const rows = this.#span(0, Math.floor(index / (across * deep)));
    const cols = this.#span(1, Math.floor(index / deep) % across);
    const tube = repeat(this.#span(2, index % deep), this.layout[3]);
    return { index, spans: [rows, cols, tube], shape: this.shape, channels: this.layout[3].length };
  }

  #span(axis: number, nth: number): Span {
    const { length, stride, order } = this.layout[axis];
    const [size, count] = [this.#sizes[axis], this.grid[axis]];
    const startOf = (n: number): number => (count > 1 ? Math.round((n * (length - size)) / (count - 1)) : 0);
    const start = startOf(nth);
    const offsets = new Int32Array(size);
    const weights = new Float64Array(size).fill(1);
    for (let i = 0; i < size; i++) offsets[i] = (order ? order[start + i] : start + i) * stride;
    if (count === 1) return { start, offsets, weights };

    let first = nth;
    while (first > 0 && startOf(first - 1) + size > start) first--;
    for (let i = 0; i < size; i++) {
      let total = 0;
      for (let n = first; n < count && startOf(n) <= start + i; n++) total += taper(start + i - startOf(n), size);
      weights[i] = taper(i, size) / total;
    }
    return { start, offsets, weights };
  }
}

export function spanCount(length: number, { size, overlap }: Cut): number {
  return size >= length ? 1 : Math.ceil((length - overlap) / (size - overlap));
}

/** A sine window: a tile knows least at its edges, and fading it out there leaves no seam. */
function taper(index: number, size: number): number {
  return index < size ? Math.sin((Math.PI * (index + 0.5)) / size) : 0;
}

function repeat(span: Span, { length, stride }: Axis): Span {
  const size = span.offsets.length;
  const offsets = new Int32Array(size * length);
  const weights = new Float64Array(size * length);
  for (let i = 0; i < offsets.length; i++) {
    offsets[i] = span.offsets[i % size] + Math.floor(i / size) * stride;
    weights[i] = span.weights[i % size];
  }
  return { start: span.start, offsets, weights };
}

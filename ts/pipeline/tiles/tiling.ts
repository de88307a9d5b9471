import { clamp } from '../../base/statistics.js';
import { entryCount, unravel } from '../../base/tensor.js';
import type { Layout } from './layout.js';

/** A stretch of one axis. */
export interface Span {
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
  /** The number of tiles along each axis of the layout. */
  readonly grid: number[];
  readonly count: number;
  /** The lengths of a tile along them. */
  readonly sizes: number[];
  readonly #spans: (Span | undefined)[][] = [[], [], [], []];

  constructor(layout: Layout, cuts: readonly Cut[] = []) {
    const all = [0, 1, 2, 3].map((axis) => cuts.at(axis) ?? UNCUT);
    this.layout = layout;
    this.sizes = all.map(({ size }, axis) => Math.min(size, layout[axis].length));
    this.grid = all.map((cut, axis) => spanCount(layout[axis].length, cut));
    this.count = entryCount(this.grid);
    this.shape = [this.sizes[0], this.sizes[1], this.sizes[2] * this.sizes[3]];
  }

  tile(index: number): Tile {
    const [rows, cols, depth, channels] = unravel(index, this.grid).map((nth, axis) => this.#span(axis, nth));
    return { index, spans: [rows, cols, join(depth, channels)], shape: this.shape, channels: this.sizes[3] };
  }

  /** The tile whose middle is nearest to an index of the layout, and the column-major position of that index in it. */
  locate(index: readonly number[]): { tile: number; inTile: number } {
    let [tile, inTile, stride] = [0, 0, 1];
    index.forEach((i, axis) => {
      const [size, count, room] = [this.sizes[axis], this.grid[axis], this.layout[axis].length - this.sizes[axis]];
      const nth = count > 1 ? clamp(Math.round(((i - (size - 1) / 2) * (count - 1)) / room), 0, count - 1) : 0;
      tile = tile * count + nth;
      inTile += clamp(i - this.#startOf(axis, nth), 0, size - 1) * stride;
      stride *= size;
    });
    return { tile, inTile };
  }

  #startOf(axis: number, nth: number): number {
    const count = this.grid[axis];
    return count > 1 ? Math.round((nth * (this.layout[axis].length - this.sizes[axis])) / (count - 1)) : 0;
  }

  /** Tiles share their spans. Those of a very long axis are not kept, as they would rival the tensor in size. */
  #span(axis: number, nth: number): Span {
    if (this.layout[axis].length > 1e5) return this.#makeSpan(axis, nth);
    return (this.#spans[axis][nth] ??= this.#makeSpan(axis, nth));
  }

  #makeSpan(axis: number, nth: number): Span {
    const { stride } = this.layout[axis];
    const [size, count] = [this.sizes[axis], this.grid[axis]];
    const startOf = (n: number): number => this.#startOf(axis, n);
    const start = startOf(nth);
    const offsets = new Int32Array(size);
    const weights = new Float64Array(size).fill(1);
    for (let i = 0; i < size; i++) offsets[i] = (start + i) * stride;
    if (count === 1) return { offsets, weights };

    let first = nth;
    while (first > 0 && startOf(first - 1) + size > start) first--;
    for (let i = 0; i < size; i++) {
      let total = 0;
      for (let n = first; n < count && startOf(n) <= start + i; n++) total += taper(start + i - startOf(n), size);
      weights[i] = taper(i, size) / total;
    }
    return { offsets, weights };
  }
}

function spanCount(length: number, { size, overlap }: Cut): number {
  return size >= length ? 1 : Math.ceil((length - overlap) / (size - overlap));
}

/** A sine window: a tile knows least at its edges, and fading it out there leaves no seam. */
function taper(index: number, size: number): number {
  return index < size ? Math.sin((Math.PI * (index + 0.5)) / size) : 0;
}

function join(depth: Span, channels: Span): Span {
  if (channels.offsets.length === 1 && channels.offsets[0] === 0) return depth;
  const size = depth.offsets.length;
  const offsets = new Int32Array(size * channels.offsets.length);
  const weights = new Float64Array(offsets.length);
  for (let i = 0; i < offsets.length; i++) {
    offsets[i] = depth.offsets[i % size] + channels.offsets[Math.floor(i / size)];
    weights[i] = depth.weights[i % size] * channels.weights[Math.floor(i / size)];
  }
  return { offsets, weights };
}

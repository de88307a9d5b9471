// Where the gaps are, coarsely.
import { intersection, type Region } from '../../base/regions.js';
import { entryCount, rowMajorStrides, type FloatArray } from '../../base/tensor.js';
import type { Run } from '../run.js';
import type { Margin } from './margins.js';

/** Of a cell. */
export const LEAST_SIDE = 8;

/** The first gap at the row-major positions [from, to), or `to` if there is none. */
export type GapFinder = (from: number, to: number) => number;

/** A region divided into cells, with a flag for each that has a gap. */
export class GapMap {
  readonly region: Region;
  /** The lengths of a cell, and the number of cells along each axis. */
  readonly cell: number[];
  readonly counts: number[];
  readonly flags: Uint8Array;

  constructor(region: Region, margins: readonly Margin[], mostCells = 64) {
    this.region = region;
    this.cell = region.shape.map((length, axis) =>
      length <= margins[axis].least ? length : Math.max(Math.ceil(length / mostCells), LEAST_SIDE),
    );
    this.counts = region.shape.map((length, axis) => Math.ceil(length / this.cell[axis]));
    this.flags = new Uint8Array(entryCount(this.counts));
  }

  /** Flags the cells with gaps in `array`, a row-major region that holds the map's. Each is read up to its first. */
  async scan(array: Region, firstGap: GapFinder, run: Run): Promise<void> {
    const { region, cell, counts, flags } = this;
    const [strides, cellStrides] = [rowMajorStrides(array.shape), rowMajorStrides(counts)];
    // The last axes that a cell spans whole, and the one before them, are one run in memory.
    let inner = cell.length - 1;
    while (inner > 0 && cell[inner] === array.shape[inner]) inner--;
    const span = cell[inner] * strides[inner];
    const visit = (axis: number, position: number, flag: number, from = 0, to = region.shape[axis]): void => {
      const first = position + (region.start[axis] - array.start[axis]) * strides[axis];
      if (axis < inner) {
        for (let index = from; index < to; index++)
          visit(axis + 1, first + index * strides[axis], flag + Math.floor(index / cell[axis]) * cellStrides[axis]);
        return;
      }
      const end = first + to * strides[axis];
      for (let at = first + from * strides[axis]; at < end && (at = firstGap(at, end)) < end;) {
        const nth = Math.floor((at - first) / span);
        flags[flag + nth * cellStrides[axis]] = 1;
        at = first + (nth + 1) * span;
      }
    };
    await run.inSlices(region.shape[0], (from, to) => visit(0, 0, 0, from, to), strides[0]);
  }

  /** The entries of the cells from one index to another. */
  regionOf(first: readonly number[], last: readonly number[]): Region {
    const start = first.map((index, axis) => this.region.start[axis] + index * this.cell[axis]);
    const shape = last.map((index, axis) => (index + 1 - first[axis]) * this.cell[axis]);
    return intersection({ start, shape }, this.region);
  }
}

export function firstNaN(values: FloatArray, from: number, to: number): number {
  while (from < to && values[from] === values[from]) from++;
  return from;
}

/** Sets to 1 the flags of those that are NaN, in an array of zeros. The memory before the first of them is not touched. */
export function markNaN(values: FloatArray, flags: Uint8Array, from: number, to: number): void {
  for (let i = firstNaN(values, from, to); i < to; i++) flags[i] = +(values[i] !== values[i]);
}

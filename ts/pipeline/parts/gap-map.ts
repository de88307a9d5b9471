// Where the gaps are, coarsely.
import { intersection, type Region } from '../../base/regions.js';
import { entryCount, rowMajorStrides } from '../../base/tensor.js';
import type { Run } from '../run.js';
import type { Margin } from './margins.js';

/** Of a cell. */
export const LEAST_SIDE = 8;

/** Whether there is a gap at the row-major positions [from, to). */
export type GapTest = (from: number, to: number) => boolean;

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
  async scan(array: Region, hasGap: GapTest, run: Run): Promise<void> {
    const { region, cell, counts, flags } = this;
    const [strides, cellStrides] = [rowMajorStrides(array.shape), rowMajorStrides(counts)];
    // The last axes that a cell spans whole, and its part of the one before them, are one run in memory.
    let inner = cell.length - 1;
    while (inner > 0 && cell[inner] === array.shape[inner]) inner--;
    const visit = (axis: number, position: number, flag: number, from = 0, to = region.shape[axis]): void => {
      const first = position + (region.start[axis] - array.start[axis]) * strides[axis];
      const step = axis === inner ? cell[axis] : 1;
      for (let index = from; index < to; index += step) {
        const at = flag + Math.floor(index / cell[axis]) * cellStrides[axis];
        const start = first + index * strides[axis];
        if (axis < inner) visit(axis + 1, start, at);
        else if (!flags[at] && hasGap(start, start + Math.min(step, to - index) * strides[axis])) flags[at] = 1;
      }
    };
    const step = inner === 0 ? cell[0] : 1;
    const visitRows = (from: number, to: number): void =>
      visit(0, 0, 0, from * step, Math.min(to * step, region.shape[0]));
    await run.inSlices(Math.ceil(region.shape[0] / step), visitRows, step * strides[0]);
  }

  /** The entries of the cells from one index to another. */
  regionOf(first: readonly number[], last: readonly number[]): Region {
    const start = first.map((index, axis) => this.region.start[axis] + index * this.cell[axis]);
    const shape = last.map((index, axis) => (index + 1 - first[axis]) * this.cell[axis]);
    return intersection({ start, shape }, this.region);
  }
}

/** The test for NaN in an array. */
export function nanIn(values: ArrayLike<unknown>): GapTest {
  return (from, to) => {
    for (let i = from; i < to; i++) if (values[i] !== values[i]) return true;
    return false;
  };
}

// A wide hole across the cut between two blocks is seen whole by neither, and their two fills would not meet. So each
// block solves it once more, in a region that depends on the hole alone, and both get the same bits.
import { intersection, isSameRegion, whole, type Region } from '../../base/regions.js';
import { entryCount, rowMajorStrides, unravel } from '../../base/tensor.js';
import { GapMap, LEAST_SIDE } from '../parts/gap-map.js';
import { withMargins, type Margin } from '../parts/margins.js';
import type { Run } from '../run.js';
import { BlockExcerpt, type Marks } from './block-excerpt.js';
import type { RegionSource } from './types.js';

interface Reading {
  source: RegionSource;
  marks: Marks;
  margins: readonly Margin[];
  /** What a region may cover. */
  bounds: Region;
  /** The most entries to read at once. A larger hole is left to the blocks. */
  most: number;
}

/** Each hole that crosses a side of the block's core and is wider than the margin there, after its own excerpt. */
export async function* wideHolesAcross(
  block: BlockExcerpt,
  core: Region,
  { source, marks, margins, bounds, most }: Reading,
  run: Run,
): AsyncGenerator<[BlockExcerpt, Region]> {
  const isWideAcross = (hole: Region): boolean =>
    overlap(hole, core) &&
    intersection(hole, core).shape.some(
      (own, axis) => own < hole.shape[axis] && hole.shape[axis] > margins[axis].width,
    );
  if (isSameRegion(block.bounds, core)) return;
  for (let hole of (await holesIn(block, source.shape, margins, run)).filter(isWideAcross)) {
    for (;;) {
      const region = withMargins(hole, margins, bounds);
      if (entryCount(region.shape) > most) break;
      const around = await BlockExcerpt.read(source, region, hole, { ...marks, transfer: false }, run);
      const grown = (await holesIn(around, source.shape, margins, run))
        .filter((other) => overlap(other, hole))
        .reduce(hull, hole);
      if (isSameRegion(grown, hole)) {
        yield [around, hole];
        break;
      }
      hole = grown;
    }
  }
}

function overlap(first: Region, second: Region): boolean {
  return entryCount(intersection(first, second).shape) > 0;
}

function hull(first: Region, second: Region): Region {
  const start = first.start.map((from, axis) => Math.min(from, second.start[axis]));
  const end = (region: Region, axis: number): number => region.start[axis] + region.shape[axis];
  return { start, shape: start.map((from, axis) => Math.max(end(first, axis), end(second, axis)) - from) };
}

/** The boxes around touching cells with gaps. The cells are those of the whole source, so every excerpt has the same. */
async function holesIn(
  excerpt: BlockExcerpt,
  shape: readonly number[],
  margins: readonly Margin[],
  run: Run,
): Promise<Region[]> {
  const start = excerpt.bounds.start.map((from) => LEAST_SIDE * Math.ceil(Math.max(from, 0) / LEAST_SIDE));
  const cells = margins.map(({ least }, axis) => ({ width: 0, least: shape[axis] <= least ? Infinity : 0 }));
  const map = new GapMap(intersection(intersection({ start, shape }, whole(shape)), excerpt.bounds), cells, Infinity);
  await excerpt.locateGaps(map, run);
  const { flags, counts } = map;
  const strides = rowMajorStrides(counts);
  const holes: Region[] = [];
  for (let seed = flags.indexOf(1); seed >= 0; seed = flags.indexOf(1, seed)) {
    const [first, last] = [unravel(seed, counts), unravel(seed, counts)];
    const reached = [seed];
    flags[seed] = 0;
    for (const cell of reached) {
      strides.forEach((stride, axis) => {
        const index = Math.floor(cell / stride) % counts[axis];
        [first[axis], last[axis]] = [Math.min(first[axis], index), Math.max(last[axis], index)];
        for (const step of [-1, 1]) {
          if (index + step < 0 || index + step >= counts[axis] || !flags[cell + step * stride]) continue;
          flags[cell + step * stride] = 0;
          reached.push(cell + step * stride);
        }
      });
    }
    holes.push(map.regionOf(first, last));
  }
  return holes;
}

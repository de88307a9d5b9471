// A wide hole across the cut between two blocks is seen whole by neither, and their two fills would not meet. So each
// block solves it once more, in a region that depends on the hole alone, and both get the same bits.
import { intersection, isSameRegion, whole, type Region } from '../../base/regions.js';
import { entryCount, rowMajorStrides, unravel } from '../../base/tensor.js';
import { GapMap, LEAST_SIDE } from '../parts/gap-map.js';
import { withMargins, type Margin } from '../parts/margins.js';
import { forEachRow } from '../parts/rows.js';
import type { Run } from '../run.js';
import { BlockExcerpt, type Marks } from './block-excerpt.js';
import { GAP } from './states.js';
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
  if (isSameRegion(block.bounds, core)) return;
  for (let hole of await holesIn(block, source.shape, margins, run)) {
    if (!overlap(hole, core) || (await widthAcross(block, hole, core, run)).every((own, n) => own <= margins[n].width))
      continue;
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

/** For each axis, the longest line of a hole's gaps that crosses a side of the core, as far as the block shows it. */
async function widthAcross({ bounds, states }: BlockExcerpt, hole: Region, core: Region, run: Run): Promise<number[]> {
  const widths = core.shape.map(() => 0);
  for (const [axis, stride] of rowMajorStrides(bounds.shape).entries()) {
    const gapsFrom = (position: number, step: number, most: number): number => {
      let count = 0;
      while (count < most && states.bytes[position + count * step] === GAP) count++;
      return count;
    };
    for (const side of [core.start[axis], core.start[axis] + core.shape[axis]]) {
      if (side <= hole.start[axis] || side >= hole.start[axis] + hole.shape[axis]) continue;
      const [before, after] = [side - bounds.start[axis], bounds.start[axis] + bounds.shape[axis] - side];
      const own = intersection(hole, core);
      const [start, shape] = [[...own.start], [...own.shape]];
      [start[axis], shape[axis]] = [side, 1];
      await forEachRow({ start, shape }, [bounds, bounds], run, (first, _, count) => {
        for (let at = first; at < first + count; at++) {
          const [back, on] = [gapsFrom(at - stride, -stride, before), gapsFrom(at, stride, after)];
          if (back > 0 && on > 0) widths[axis] = Math.max(widths[axis], back + on);
        }
      });
    }
  }
  return widths;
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

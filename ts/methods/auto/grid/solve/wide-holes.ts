// A tile inside a wide hole has nothing to go on. The inside of such holes is filled first, from the same grid at a
// quarter of the resolution, where they are narrower; the tiles then join that to the observations around it.
import { columnMajorStrides, entryCount } from '../../../../base/tensor.js';
import type { Run } from '../../../../pipeline/run.js';
import { lineStart } from '../../../../pipeline/tiles/layout.js';
import type { Tile, Tiling } from '../../../../pipeline/tiles/tiling.js';
import { copyOf, type Grid } from '../grid.js';
import { coarsen, refine, type Coarse } from './coarse.js';
import { tilingOf } from './tiles.js';

const FACTOR = 4;

/** A copy in which the insides of wide holes count as observed, or the grid itself if it has none. */
export async function withWideHolesFilled(
  grid: Grid,
  tiling: Tiling,
  fill: (coarse: Grid) => Promise<Float32Array>,
  run: Run,
): Promise<Grid> {
  const [rows, cols, depth] = tiling.grid.map((count) => count > 1);
  // The depth stays sharp for as long as the plane can shrink.
  const factors = [rows, cols, depth && !rows && !cols, false].map((cut) => (cut ? FACTOR : 1));
  if (!factors.includes(FACTOR) || !(await hasBlindSpot(grid, tiling, run))) return grid;

  const coarse = await coarsen(grid, factors, run);
  const inside = await insideOfHoles(coarse, tiling, run);
  if (!inside.includes(1)) return grid;
  const filled = copyOf(grid);
  await refine(filled, { ...coarse, values: await fill(coarse) }, inside, run);
  return filled;
}

/** Whether a slice of some quarter of a tile has no observation. Most slices are settled by their first few entries. */
async function hasBlindSpot({ shape, gaps }: Grid, { sizes, grid }: Tiling, run: Run): Promise<boolean> {
  const quarters = tilingOf(
    shape,
    sizes.map((size, axis) => ({ size: grid[axis] > 1 ? Math.ceil(size / 2) : size, overlap: 0 })),
  );
  const isBlind = ({ spans: [rows, cols, tube] }: Tile): boolean =>
    tube.offsets.some((slice) => cols.offsets.every((col) => rows.offsets.every((row) => gaps[slice + row + col] > 0)));
  let found = false;
  const scan = (start: number, end: number): void => {
    for (let index = start; index < end && !found; index++) found = isBlind(quarters.tile(index));
  };
  await run.inSlices(quarters.count, scan, 32 * quarters.shape[2]);
  return found;
}

/** 1 for the cells that are in a hole about as wide as a tile, and not at its edge. */
async function insideOfHoles(coarse: Coarse, { sizes, grid }: Tiling, run: Run): Promise<Uint8Array> {
  const { factors, detail, depthStep, gaps, shape } = coarse;
  const pixels = shape[0] * shape[1];
  const flags = new Uint8Array(gaps.length);
  const sliceSeen = new Uint8Array(shape[2] * shape[3]);
  await run.inSlices(flags.length, (start, end) => {
    for (let cell = start; cell < end; cell++) sliceSeen[Math.floor(cell / pixels)] |= flags[cell] = +!gaps[cell];
  });
  // A slice that is lost altogether is no better known at a lower resolution, unless its neighbours are out of reach.
  const hopeless = (cell: number): boolean => !sliceSeen[Math.floor(cell / pixels)] && grid[2] === 1;

  const reach = sizes.map((size, axis) =>
    factors[axis] > 1 ? Math.floor((0.4 * size) / FACTOR) : axis < 2 ? size : 0,
  );
  // Along the depth, interpolation beats a blur until its steps add up to the detail that the blur loses.
  if (factors[2] === 1)
    reach[2] = Math.min(Math.floor((2 * detail) / (depthStep + 1e-30)), grid[2] > 1 ? sizes[2] >> 2 : sizes[2]);
  for (const axis of [0, 1, 2]) await dilate(flags, shape, axis, reach[axis], run);
  await run.inSlices(flags.length, (start, end) => {
    for (let cell = start; cell < end; cell++) flags[cell] = +!(flags[cell] || hopeless(cell));
  });
  for (const axis of [0, 1, 2]) if (factors[axis] > 1) await dilate(flags, shape, axis, reach[axis] - 1, run);
  return flags;
}

/** Sets every flag that is within `radius` of a set one along an axis. */
function dilate(flags: Uint8Array, shape: readonly number[], axis: number, radius: number, run: Run): Promise<void> {
  const [length, stride] = [shape[axis], columnMajorStrides(shape)[axis]];
  const dilateLines = (start: number, end: number): void => {
    for (let line = start; line < end; line++) {
      const first = lineStart(line, length, stride);
      // Reading runs `radius` ahead of writing, so it never sees a flag that this pass has set.
      for (let ahead = 0, lastSet = -Infinity; ahead < length + radius; ahead++) {
        if (ahead < length && flags[first + ahead * stride]) lastSet = ahead;
        if (ahead >= radius && ahead - lastSet <= 2 * radius) flags[first + (ahead - radius) * stride] = 1;
      }
    }
  };
  return run.inSlices(radius > 0 ? entryCount(shape) / length : 0, dilateLines, length + radius);
}

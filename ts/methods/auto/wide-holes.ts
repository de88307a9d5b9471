// A tile inside a wide hole has nothing to go on. The inside of such holes is filled first, from the same problem at a
// quarter of the resolution, where they are narrower; the tiles then join that to the observations around it.
import { entryCount, rowMajorStrides } from '../../base/tensor.js';
import type { Problem } from '../../pipeline/problem.js';
import type { Run } from '../../pipeline/run.js';
import { lineStart } from '../../pipeline/tiles/layout.js';
import { Tiling, type Tile } from '../../pipeline/tiles/tiling.js';
import { coarsen, refine, type Coarse } from './coarse.js';

const FACTOR = 4;

export interface WideHoles {
  filled: number;
  /** Their mean squared error, in scaled units. */
  error: number;
}

/** `solve` fills the gaps of a problem whose axes are in the layout's order, and returns their mean squared error. */
export async function fillWideHoles(
  problem: Problem,
  tiling: Tiling,
  solve: (coarse: Problem) => Promise<number>,
  run: Run,
): Promise<WideHoles> {
  const none = { filled: 0, error: 0 };
  const { layout, grid, sizes } = tiling;
  // The tube stays sharp for as long as the plane can shrink.
  const factors = [grid[0] > 1, grid[1] > 1, grid[0] * grid[1] === 1 && grid[2] > 1, false].map((cut) =>
    cut ? FACTOR : 1,
  );
  if (!factors.includes(FACTOR) || !(await hasBlindSpot(problem, tiling, run))) return none;

  const coarse = await coarsen(problem, layout, factors, run);
  const inside = await insideOfHoles(coarse, sizes, grid, run);
  if (!inside.includes(1)) return none;
  const error = await solve(coarse.problem);
  return { filled: await refine(problem, layout, coarse, inside, run), error: error + coarse.detail };
}

/** Whether a slice of some quarter of a tile has no observation. Most slices are settled by their first few entries. */
async function hasBlindSpot({ values }: Problem, { layout, sizes, grid }: Tiling, run: Run): Promise<boolean> {
  const quarters = new Tiling(
    layout,
    sizes.map((size, axis) => ({ size: grid[axis] > 1 ? Math.ceil(size / 2) : size, overlap: 0 })),
  );
  const isBlind = ({ spans: [rows, cols, tube] }: Tile): boolean =>
    tube.offsets.some((slice) =>
      rows.offsets.every((row) => cols.offsets.every((col) => Number.isNaN(values[slice + row + col]))),
    );
  let found = false;
  const scan = (start: number, end: number): void => {
    for (let index = start; index < end && !found; index++) found = isBlind(quarters.tile(index));
  };
  await run.inSlices(quarters.count, scan, 32 * quarters.shape[2]);
  return found;
}

/** 1 for the cells that are in a hole about as wide as a tile, and not at its edge. */
async function insideOfHoles(coarse: Coarse, sizes: number[], grid: number[], run: Run): Promise<Uint8Array> {
  const {
    factors,
    detail,
    tubeStep,
    problem: { values, shape },
  } = coarse;
  const slices = shape[2] * shape[3];
  const flags = new Uint8Array(values.length);
  const sliceSeen = new Uint8Array(slices);
  await run.inSlices(flags.length, (start, end) => {
    for (let cell = start; cell < end; cell++) sliceSeen[cell % slices] |= flags[cell] = +!Number.isNaN(values[cell]);
  });
  // A slice that is lost altogether is no better known at a lower resolution, unless its neighbours are out of reach.
  const hopeless = (cell: number): boolean => !sliceSeen[cell % slices] && grid[2] === 1;

  const reach = sizes.map((size, axis) =>
    factors[axis] > 1 ? Math.floor((0.4 * size) / FACTOR) : axis < 2 ? size : 0,
  );
  // Along the tube, interpolation beats a blur until its steps add up to the detail that the blur loses.
  if (factors[2] === 1)
    reach[2] = Math.min(Math.floor((2 * detail) / (tubeStep + 1e-30)), grid[2] > 1 ? sizes[2] >> 2 : sizes[2]);
  for (const axis of [0, 1, 2]) await dilate(flags, shape, axis, reach[axis], run);
  await run.inSlices(flags.length, (start, end) => {
    for (let cell = start; cell < end; cell++) flags[cell] = +!(flags[cell] || hopeless(cell));
  });
  for (const axis of [0, 1, 2]) if (factors[axis] > 1) await dilate(flags, shape, axis, reach[axis] - 1, run);
  return flags;
}

/** Sets every flag that is within `radius` of a set one along an axis. */
function dilate(flags: Uint8Array, shape: number[], axis: number, radius: number, run: Run): Promise<void> {
  const [length, stride] = [shape[axis], rowMajorStrides(shape)[axis]];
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

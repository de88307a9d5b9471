// A tile inside a wide hole has nothing to go on. The inside of such holes is filled first, from the same grid at a
// quarter of the resolution, where they are narrower; the tiles then join that to the observations around it.
import { entryCount } from '../../../../base/tensor.js';
import type { Job } from '../../../../core/job.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Tile, Tiling } from '../../../../pipeline/tiles/tiling.js';
import { copyOf, emptyGrid, HOLE, OBSERVED, type Grid } from '../grid.js';
import { inputsOf, tilingOf } from './tiles.js';

const FACTOR = 4;
/** The most entries of one job, where the slices can be taken apart. */
const SLAB = 2 ** 22;

export interface WideHoles {
  /** Each entry is the mean of the observations in a cell of the fine grid. */
  coarse: Grid;
  /** The entries that a cell spans along each axis. */
  factors: number[];
  /** 1 for the cells that are in a hole about as wide as a tile, and not at its edge. */
  inside: Float32Array;
}

export async function findWideHoles(grid: Grid, tiling: Tiling, run: Run): Promise<WideHoles | undefined> {
  const [rows, cols, depth] = tiling.grid.map((count) => count > 1);
  // The depth stays sharp for as long as the plane can shrink.
  const factors = [rows, cols, depth && !rows && !cols, false].map((cut) => (cut ? FACTOR : 1));
  if (!factors.includes(FACTOR) || !(await hasBlindSpot(grid, tiling, run))) return undefined;

  const coarse = emptyGrid(grid.shape.map((length, axis) => Math.ceil(length / factors[axis])));
  const { time } = grid;
  coarse.time = time && { ...time, moments: time.moments.filter((_, index) => index % factors[time.axis] === 0) };
  let [withinCells, alongDepth] = [0, 0];
  for (const { inputs, cell } of slabsOf(grid, coarse, factors)) {
    const outputs = await run.lane.run({ task: 'coarsen', inputs });
    coarse.values.set(outputs.means, cell);
    coarse.gaps.set(
      outputs.counts.map((count) => (count > 0 ? OBSERVED : HOLE)),
      cell,
    );
    [withinCells, alongDepth] = [withinCells + outputs.withinCells[0], alongDepth + outputs.alongDepth[0]];
  }

  const { sizes } = tiling;
  const reach = sizes.map((size, axis) =>
    factors[axis] > 1 ? Math.floor((0.4 * size) / FACTOR) : axis < 2 ? size : 0,
  );
  // Along the depth, interpolation beats a blur until its steps add up to the detail that the blur loses.
  if (factors[2] === 1)
    reach[2] = Math.min(Math.floor((2 * withinCells) / (alongDepth + 1e-30)), sizes[2] >> (depth ? 2 : 0));
  const rim = reach.map((cells, axis) => (factors[axis] > 1 ? cells - 1 : 0));
  // A slice that is lost altogether is no better known at a lower resolution, unless its neighbours are out of reach.
  const inputs = { ...inputsOf(coarse), reach, rim, skipsEmptySlices: !depth };
  const inside = (await run.lane.run({ task: 'insideOfHoles', inputs })).inside as Float32Array;
  return inside.includes(1) ? { coarse, factors, inside } : undefined;
}

/** A copy in which the insides of wide holes count as observed. Their coarse grid must have been filled. */
export async function withInsidesFilled(grid: Grid, { coarse, factors, inside }: WideHoles, run: Run): Promise<Grid> {
  const filled = copyOf(grid);
  for (const { inputs, position, cell, cells } of slabsOf(grid, coarse, factors)) {
    const own = { cells: coarse.values.slice(cell, cell + cells), chosen: inside.slice(cell, cell + cells) };
    const outputs = await run.lane.run({ task: 'refine', inputs: { ...inputs, ...own } });
    filled.values.set(outputs.estimate, position);
    filled.gaps.set(outputs.gaps, position);
  }
  return filled;
}

interface Slab {
  inputs: Job['inputs'];
  /** Where it starts in the fine grid and in the coarse one, and its number of cells. */
  position: number;
  cell: number;
  cells: number;
}

/** Runs of slices of one channel. They are whole where the depth shrinks too, as the plane is small then. */
function* slabsOf({ shape, values, gaps }: Grid, coarse: Grid, factors: readonly number[]): Generator<Slab> {
  const [rows, cols, depth, channels] = shape;
  const [pixels, cellsInSlice] = [rows * cols, coarse.shape[0] * coarse.shape[1]];
  const step = factors[2] > 1 ? depth : Math.max(Math.floor(SLAB / pixels), 2);
  for (let channel = 0; channel < channels; channel++) {
    for (let first = 0; first < depth; first += step) {
      const size = [rows, cols, Math.min(step, depth - first), 1];
      const [position, end] = [0, entryCount(size)].map((offset) => offset + pixels * (first + depth * channel));
      const slab = { shape: size, values: values.slice(position, end), gaps: gaps.slice(position, end) };
      const [cell, cells] = [first + coarse.shape[2] * channel, Math.ceil(size[2] / factors[2])];
      yield {
        inputs: { ...inputsOf(slab), factors },
        position,
        cell: cell * cellsInSlice,
        cells: cells * cellsInSlice,
      };
    }
  }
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

// A tile inside a wide hole has nothing to go on. The inside of such holes is filled first, from the same grid at a
// quarter of the resolution, where they are narrower; the tiles then join that to the observations around it.
import type { Run } from '../../../../pipeline/run.js';
import type { Tile, Tiling } from '../../../../pipeline/tiles/tiling.js';
import { copyOf, emptyGrid, type Grid } from '../grid.js';
import { survey, type Survey } from './survey.js';
import { inputsOf, tilingOf } from './tiles.js';

const FACTOR = 4;
/** The most entries of one job, where the slices can be taken apart. */
const SLAB = 2 ** 19;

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
  const onTile: Survey['onTile'] = (outputs, slab) => {
    const [cell] = cellsOf(slab, grid, coarse);
    coarse.values.set(outputs.means, cell);
    coarse.gaps.set(outputs.kinds, cell);
    [withinCells, alongDepth] = [withinCells + outputs.withinCells[0], alongDepth + outputs.alongDepth[0]];
  };
  const work: Survey['work'] = (part) => ({ part, inputs: { factors } });
  await survey(grid, { task: 'coarsen', tiling: slabsOf(grid, factors), work, onTile }, run);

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
  const work: Survey['work'] = (part) => {
    const [cells, chosen] = [coarse.values, inside].map((all) => all.subarray(...cellsOf(part, grid, coarse)));
    return chosen.includes(1) ? { part, inputs: { factors, cells, chosen } } : undefined;
  };
  const onTile: Survey['onTile'] = ({ estimate, gaps }, { spans }) => {
    filled.values.set(estimate, spans[2].offsets[0]);
    filled.gaps.set(gaps, spans[2].offsets[0]);
  };
  await survey(grid, { task: 'refine', tiling: slabsOf(grid, factors), work, onTile }, run);
  return filled;
}

/** Runs of slices of one channel. They are whole where the depth shrinks too, as the plane is small then. */
function slabsOf({ shape }: Grid, factors: readonly number[]): Tiling {
  const depth = factors[2] > 1 ? Infinity : Math.max(Math.floor(SLAB / shape[0] / shape[1]), 2);
  return tilingOf(
    shape,
    [Infinity, Infinity, depth, 1].map((size) => ({ size, overlap: 0 })),
  );
}

/** Where a slab's cells start and end in the coarse grid. */
function cellsOf({ spans, shape }: Tile, fine: Grid, coarse: Grid): [number, number] {
  const slice = spans[2].offsets[0] / shape[0] / shape[1];
  const at = (fineSlice: number): number =>
    coarse.shape[0] * coarse.shape[1] * ((fineSlice * coarse.shape[2]) / fine.shape[2]);
  return [at(slice), at(slice + shape[2])];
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

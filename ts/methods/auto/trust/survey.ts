// Running a task of `cpp/boundary/trust.cpp` over a grid.
import type { Job, JobOutputs } from '../../../core/job.js';
import type { Run } from '../../../pipeline/run.js';
import { inOrder } from '../../../pipeline/tiles/jobs.js';
import type { Tile, Tiling } from '../../../pipeline/tiles/tiling.js';
import { blocks } from '../estimators/reach.js';
import type { Grid } from '../grid.js';
import { forEachTileColumn, gather, tilingOf } from '../solve/tiles.js';

/** Blocks that overlap by as far as the task looks. */
export function surveyTiling(shape: readonly number[], overlap: number): Tiling {
  const side = shape[2] > 1 ? 128 : 448;
  return tilingOf(shape, blocks(shape, { side, overlap, depth: 28, depthOverlap: Math.min(overlap >> 1, 4) }));
}

export interface Survey {
  task: string;
  tiling: Tiling;
  /** The task's own inputs for a tile, or nothing to skip it. */
  inputs: (tile: Tile) => Promise<Job['inputs'] | undefined> | Job['inputs'] | undefined;
  onTile: (outputs: JobOutputs, tile: Tile) => Promise<void> | void;
}

export function survey(grid: Grid, { task, tiling, inputs, onTile }: Survey, run: Run): Promise<void> {
  const start = async (index: number): Promise<JobOutputs | undefined> => {
    const tile = tiling.tile(index);
    const own = await inputs(tile);
    if (!own) return undefined;
    const { start: estimate, gaps } = await gather(grid, tile, run);
    return run.lane.run({ task, inputs: { ...own, shape: tile.shape, channels: tile.channels, estimate, gaps } });
  };
  return inOrder(tiling.count, run, start, (outputs, index) => outputs && onTile(outputs, tiling.tile(index)));
}

/** A tile's part of an array of the grid's size. */
export async function partOf(values: Float32Array, tile: Tile, run: Run): Promise<Float32Array> {
  const [rows, cols, depth] = tile.shape;
  const part = new Float32Array(rows * cols * depth);
  await forEachTileColumn(tile, run, (to, from) => part.set(values.subarray(from, from + rows), to));
  return part;
}

/** The position in the grid of one in a tile. */
export function inGrid({ spans, shape: [rows, cols] }: Tile, position: number): number {
  const column = Math.floor(position / rows);
  return (
    spans[0].offsets[position % rows] + spans[1].offsets[column % cols] + spans[2].offsets[Math.floor(column / cols)]
  );
}

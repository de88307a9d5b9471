// Running a task of `cpp/boundary/trust.cpp` over a grid.
import type { Job, JobOutputs } from '../../../core/job.js';
import type { Run } from '../../../pipeline/run.js';
import { inOrder } from '../../../pipeline/tiles/jobs.js';
import type { Tile, Tiling } from '../../../pipeline/tiles/tiling.js';
import { blocks } from '../estimators/reach.js';
import type { Grid } from '../grid.js';
import { gather, tilingOf } from '../solve/tiles.js';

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
    return run.lane.run({ task, inputs: { ...own, ...(await gather(grid, tile, run)) } });
  };
  return inOrder(tiling.count, run, start, (outputs, index) => outputs && onTile(outputs, tiling.tile(index)));
}

/** The position in the grid of one in a tile. */
export function inGrid({ spans, shape: [rows, cols] }: Tile, position: number): number {
  const column = Math.floor(position / rows);
  return (
    spans[0].offsets[position % rows] + spans[1].offsets[column % cols] + spans[2].offsets[Math.floor(column / cols)]
  );
}

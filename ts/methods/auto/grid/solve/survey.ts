// Running a task that is no estimator over the tiles of a grid.
import type { Job, JobOutputs } from '../../../../core/job.js';
import type { Run } from '../../../../pipeline/run.js';
import { inOrder } from '../../../../pipeline/tiles/jobs.js';
import type { Tile, Tiling } from '../../../../pipeline/tiles/tiling.js';
import { blocks } from '../estimators/reach.js';
import type { Grid } from '../grid.js';
import { jobOn, tilingOf, type Fields } from './tiles.js';

/** Blocks that overlap by as far as the task looks. */
export function surveyTiling(shape: readonly number[], overlap: number): Tiling {
  const side = shape[2] > 1 ? 128 : 448;
  return tilingOf(shape, blocks(shape, { side, overlap, depth: 28, depthOverlap: Math.min(overlap >> 1, 4) }));
}

export interface Survey {
  task: string;
  tiling: Tiling;
  fields?: Fields;
  /** What to do for a tile, or nothing to skip it. */
  work: (tile: Tile) => Promise<Work | undefined> | Work | undefined;
  /** Called in the tiles' order, with the part that was surveyed. */
  onTile: (outputs: JobOutputs, part: Tile) => Promise<void> | void;
}

interface Work {
  part: Tile;
  /** The task's own. */
  inputs: Job['inputs'];
}

export function survey(grid: Grid, { task, tiling, fields, work, onTile }: Survey, run: Run): Promise<void> {
  const start = async (index: number): Promise<[JobOutputs, Tile] | undefined> => {
    const own = await work(tiling.tile(index));
    return (
      own && [await run.lane.run(await jobOn(grid, own.part, { task, inputs: own.inputs }, run, fields)), own.part]
    );
  };
  return inOrder(tiling.count, run, start, (done) => done && onTile(...done));
}

/** The position in the grid of one in a tile. */
export function inGrid({ spans, shape: [rows, cols] }: Tile, position: number): number {
  const column = Math.floor(position / rows);
  return (
    spans[0].offsets[position % rows] + spans[1].offsets[column % cols] + spans[2].offsets[Math.floor(column / cols)]
  );
}

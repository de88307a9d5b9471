import type { Job } from '../../core/job.js';
import type { Problem } from '../../pipeline/problem.js';
import type { Run } from '../../pipeline/run.js';
import { gather } from '../../pipeline/tiles/gather.js';
import { tileSeed } from '../../pipeline/tiles/jobs.js';
import type { Tile } from '../../pipeline/tiles/tiling.js';

/** A job for a task of `cpp/boundary/auto.cpp`. `number` sets it apart from the task's other jobs. */
export async function tileJob(
  task: 'autoAxes' | 'autoProbe' | 'autoTile',
  problem: Problem,
  tile: Tile,
  number: number,
  inputs: Job['inputs'],
  run: Run,
): Promise<Job> {
  const { shape, channels } = tile;
  // How many indices at each end of the tile count for little, being more another tile's.
  const heavy = tile.spans.map(({ weights }, axis) =>
    heavyIndices(axis < 2 ? weights : weights.subarray(0, shape[2] / channels)),
  );
  const data = await gather(problem, tile, Float32Array, run);
  const seed = tileSeed(problem.seed, number);
  return {
    task,
    inputs: {
      ...inputs,
      data,
      shape,
      channels,
      rimBefore: heavy.map((flags) => flags.indexOf(true)),
      rimAfter: heavy.map((flags) => flags.length - 1 - flags.lastIndexOf(true)),
      seed,
      fallback: problem.scale.median,
    },
  };
}

function heavyIndices(weights: Float64Array): boolean[] {
  const peak = weights.reduce((most, weight) => Math.max(most, weight));
  return Array.from(weights, (weight) => weight > peak / 2);
}

import type { Job } from '../../core/job.js';
import { gather } from '../gather.js';
import { tileSeed } from '../jobs.js';
import type { Problem } from '../method.js';
import type { Run } from '../run.js';
import type { Tile } from '../tiling.js';

/** A job for a task of `cpp/boundary/auto.cpp`. `number` sets it apart from the task's other jobs. */
export async function tileJob(
  task: 'autoAxes' | 'autoProbe' | 'autoTile',
  problem: Problem,
  tile: Tile,
  number: number,
  inputs: Job['inputs'],
  run: Run,
): Promise<Job> {
  const { shape, channels, rim } = tile;
  const data = await gather(problem, tile, Float32Array, run);
  const seed = tileSeed(problem.seed, number);
  return {
    task,
    inputs: {
      ...inputs,
      data,
      shape,
      channels,
      rimBefore: rim[0],
      rimAfter: rim[1],
      seed,
      fallback: problem.scale.median,
    },
  };
}

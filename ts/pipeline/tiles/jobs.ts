// Sending tiles to the workers.
import { DtnnError } from '../../base/errors.js';
import type { FloatArray } from '../../base/tensor.js';
import type { Job, JobObserver, JobOutputs } from '../../core/job.js';
import type { JobSource } from '../../workers/connection.js';
import type { Problem } from '../problem.js';
import type { Run } from '../run.js';
import { Canvas } from './canvas.js';
import type { Tile, Tiling } from './tiling.js';

const MAX_COPIED_BYTES = 2 ** 24;

/**
 * Copying a large job to its worker would hold up the calling thread, so its arrays are moved instead. That leaves
 * nothing to send again if the worker dies.
 */
function withoutLongCopy(job: Job): JobSource {
  const data = job.inputs.data as FloatArray;
  if (data.byteLength <= MAX_COPIED_BYTES) return job;
  return () => {
    if (data.byteLength > 0) return job;
    throw new DtnnError(
      'WORKER_FAILED',
      'A worker died while it solved the whole tensor. It may have run out of memory.',
    );
  };
}

/** A tile's seed depends on its place alone, never on which worker takes it. */
export function tileSeed(seed: number, index: number): number {
  return (seed + index * 0x9e3779b9) % Number.MAX_SAFE_INTEGER;
}

/**
 * Starts `count` tasks and finishes them in order. Only enough are under way to keep each worker's next job waiting,
 * so memory does not grow with the count.
 */
export async function inOrder<Result>(
  count: number,
  run: Run,
  start: (index: number) => Promise<Result>,
  finish: (result: Result, index: number) => Promise<void> | void,
): Promise<void> {
  const underWay: Promise<Result>[] = [];
  for (let index = 0, started = 0; index < count; index++) {
    while (started < Math.min(count, index + 2 * run.lane.width + 1)) {
      const task = start(started++);
      task.catch(() => undefined); // it is awaited in its turn, unless an earlier one fails first
      underWay.push(task);
    }
    await finish(await (underWay.shift() as Promise<Result>), index);
  }
}

/**
 * Runs a job for each tile whose input `data` has gaps, and fills the problem's gaps with their blended `estimate`
 * outputs. `onTile` sees the outputs in the tiles' order.
 */
export async function solveTiles(
  problem: Problem,
  tiling: Tiling,
  run: Run,
  jobFor: (tile: Tile) => Promise<Job>,
  onTile: (outputs: JobOutputs, tile: Tile) => void,
): Promise<void> {
  const canvas = new Canvas(problem, run);
  let done = 0;
  const solve = async (index: number): Promise<[Tile, JobOutputs | undefined]> => {
    const tile = tiling.tile(index);
    let share = 0;
    const onProgress = (fraction: number): void => {
      done += fraction - share;
      share = fraction;
      run.advance(done / tiling.count);
    };
    const job = await jobFor(tile);
    const hasGaps = tiling.count === 1 || (job.inputs.data as FloatArray).includes(NaN);
    // Many small tiles report often enough by finishing.
    const outputs = hasGaps
      ? await (tiling.count > 16 ? run.lane.run(job) : runWatched(job, tile, onProgress))
      : undefined;
    onProgress(1);
    return [tile, outputs];
  };

  const runWatched = async (job: Job, tile: Tile, onProgress: JobObserver['onProgress']): Promise<JobOutputs> => {
    let drawing = Promise.resolve();
    const onPreview: JobObserver['onPreview'] = (estimate) => {
      drawing = drawing.then(() => canvas.sketch(tile, estimate));
      drawing.catch(() => run.lane.close());
    };
    try {
      return await run.lane.run(tiling.count === 1 ? withoutLongCopy(job) : job, {
        onProgress,
        onPreview: problem.onPreview && onPreview,
      });
    } finally {
      await drawing; // if the caller's callback threw, that is the error to report
    }
  };

  run.enter('solving', 0.99);
  await inOrder(tiling.count, run, solve, async ([tile, outputs]) => {
    if (!outputs) return;
    onTile(outputs, tile);
    await canvas.add(tile, outputs.estimate);
    await canvas.sketch(tile, outputs.estimate);
  });
  await canvas.fill();
}

// Sending the engine's jobs to the workers. Small ones travel together or not at all, since a message costs more than they do.
import { sum } from '../../../base/statistics.js';
import type { Job, JobOutputs } from '../../../core/job.js';
import type { Run } from '../../../pipeline/run.js';
import { inOrder } from '../../../pipeline/tiles/jobs.js';

/** Jobs share a message until they cost this much together. */
const BUNDLE_COST = 4000;
/** Work of up to this cost in all, and of no more than a bundle's at a time, is done sooner on the calling thread. */
const LOCAL_COST = 24_000;

/** `cost` is about the microseconds that it takes. */
export function runJob(job: Job, cost: number, { lane }: Run): Promise<JobOutputs> {
  return cost <= BUNDLE_COST ? lane.runHere(job) : lane.run(job);
}

export interface Errand {
  /** About the microseconds that it takes. */
  cost: number;
  /** Makes the job when its turn comes, so that memory does not grow with their number; or does the work itself. */
  start: () => Promise<Job | { outputs: JobOutputs }> | Job;
  take: (outputs: JobOutputs) => Promise<void> | void;
}

/** The outputs are taken in the errands' order, whichever worker ends first. `onProgress` gets the share that is done. */
export async function runErrands(
  errands: readonly Errand[],
  run: Run,
  onProgress?: (share: number) => void,
): Promise<void> {
  const total = sum(errands.map(({ cost }) => cost));
  let done = 0;
  const finish = async ({ take, cost }: Errand, outputs: JobOutputs): Promise<void> => {
    await take(outputs);
    onProgress?.((done += cost) / (total || 1));
  };
  if (total <= LOCAL_COST && errands.every(({ cost }) => cost <= BUNDLE_COST)) {
    for (const errand of errands) {
      await run.giveWay();
      const started = await errand.start();
      await finish(errand, 'task' in started ? await run.lane.runHere(started) : started.outputs);
    }
    return;
  }
  const bundles = bundlesOf(errands);
  const finishAll = async (outputs: readonly JobOutputs[], index: number): Promise<void> => {
    for (const [n, errand] of bundles[index].entries()) await finish(errand, outputs[n]);
  };
  await inOrder(bundles.length, run, (index) => runBundle(bundles[index], run), finishAll);
}

function bundlesOf(errands: readonly Errand[]): Errand[][] {
  const bundles: Errand[][] = [];
  let load = Infinity;
  for (const errand of errands) {
    if ((load += errand.cost) > BUNDLE_COST) {
      bundles.push([]);
      load = errand.cost;
    }
    bundles[bundles.length - 1].push(errand);
  }
  return bundles;
}

async function runBundle(errands: readonly Errand[], { lane }: Run): Promise<JobOutputs[]> {
  const outputs = errands.map((): JobOutputs => ({}));
  const next: Job[] = [];
  for (const [n, { start }] of errands.entries()) {
    const started = await start();
    if ('task' in started) next.push({ ...started, name: String(n) });
    else outputs[n] = started.outputs;
  }
  if (next.length === 0) return outputs;
  for (const [key, values] of Object.entries(await lane.run({ task: 'bundle', inputs: {}, next }))) {
    const dot = key.indexOf('.');
    outputs[Number(key.slice(0, dot))][key.slice(dot + 1)] = values;
  }
  return outputs;
}

/** Numbers as a model holds them. JSON has no -0. */
export function plainList(values: ArrayLike<number>): number[] {
  const list = new Array<number>(values.length);
  for (let n = 0; n < values.length; n++) list[n] = values[n] + 0;
  return list;
}

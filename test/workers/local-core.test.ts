import { readFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { complete, completeTable, createPool } from 'dtnn';
import { expect, onTestFinished, test, vi } from 'vitest';
import { LocalCore } from '../../ts/workers/local-core.js';
import { columnOf, errorIn, generator, series, tableOf, wave } from '../support/series.js';

function sensors(rows) {
  const { withRuns } = generator(1);
  const truth = series(3, (n) => series(rows, (t) => 5 * wave(t + 3 * n, 24)));
  return { truth, holed: truth.map((column) => withRuns(column, 4, 3)) };
}

test('a small table is filled without a worker, and a long one is not', async () => {
  const createWorker = vi.fn(() => new Worker('./dist/worker.cjs'));
  const pool = createPool({ createWorker });
  onTestFinished(() => pool.close());
  const { truth, holed } = sensors(200);
  expect(errorIn(columnOf(await complete(tableOf(holed), { pool }), 0), truth[0], holed[0])).toBeLessThan(0.1);
  expect((await completeTable({ a: holed[0], b: holed[1] }, { pool })).report.filled).toBeGreaterThan(0);
  expect(createWorker).not.toHaveBeenCalled();
  await complete(tableOf(sensors(3000).holed), { pool });
  expect(createWorker).toHaveBeenCalled();
});

test('an abort stops the fill of a small table', async () => {
  const controller = new AbortController();
  const onProgress = ({ stage }) => stage === 'calibrating' && controller.abort();
  const call = complete(tableOf(sensors(200).holed), { signal: controller.signal, onProgress });
  await expect(call).rejects.toMatchObject({ code: 'ABORTED' });
});

test('a job that fails costs its instance, and those that waited get a new one', async () => {
  const loadWasm = vi.fn(() => WebAssembly.compile(readFileSync('wasm-build/dtnn.wasm')));
  const core = new LocalCore(loadWasm);
  const inputs = { data: [1, NaN, 3], shape: [3, 1, 1], times: [0, 1, 2], starts: [0, 3] };
  const [failed, next] = [{}, inputs].map((own) => core.run({ task: 'tableFillLinear', inputs: own }));
  await expect(failed).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  expect([...(await next).estimate]).toEqual([1, 2, 3]);
  expect(loadWasm).toHaveBeenCalledTimes(2);
});

import { expect, it } from 'vitest';
import { evaluate } from '../../package/consumer.js';

it('keeps nothing of 500 calls, in the pool or in the core', async () => {
  const script = `
      import { Worker } from 'node:worker_threads';
      import { complete, createPool } from 'dtnn';
      import { waves } from './test/workers/faults.js';
      const coreSizes = new Set();
      const record = ({ value }) => value?.memoryBytes && coreSizes.add(value.memoryBytes);
      const createWorker = () => new Worker('./dist/worker.cjs', { execArgv: [] }).on('message', record);
      const pool = createPool({ workers: 1, createWorker });
      const { signal } = new AbortController();
      const watched = [];
      async function call() {
        const [tensor, onProgress] = [waves(), () => {}];
        const { data } = await complete(tensor, { method: 'dtnn', maxIterations: 1, pool, signal, onProgress });
        watched.push(...[tensor.data, onProgress, data].map((object) => new WeakRef(object)));
      }
      for (let i = 0; i < 500; i++) await call();
      await new Promise(setImmediate);
      gc();
      console.log(JSON.stringify({ sizes: coreSizes.size, kept: watched.filter((ref) => ref.deref()).length }));`;
  // While V8 optimises a closure in the background, it holds on to the call that made it.
  expect(JSON.parse(await evaluate(script, { flags: ['--expose-gc', '--no-opt'] }))).toEqual({ sizes: 1, kept: 0 });
});

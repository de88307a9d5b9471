import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import * as dtnn from 'dtnn';
import { describe, expect, it, onTestFinished } from 'vitest';
import { evaluate, RAMP } from '../package/consumer.js';
import { doomedPool, FAULTS, waves } from './faults.js';

const createWorker = () => new Worker('./dist/worker.cjs');

describe('faults in Node', () => {
  it.each(Object.keys(FAULTS))('%s', async (name) => {
    expect(await FAULTS[name].run({ dtnn, createWorker })).toEqual(FAULTS[name].expected);
  });

  it('rejects when the worker of a tensor too large to keep a copy of dies, and the next call works', async () => {
    const { pool } = doomedPool({ dtnn, createWorker }, 1);
    const large = { method: 'dtnn', solver: 'exact', atoms: 1, start: 'random', pool, onProgress() {} };
    await expect(dtnn.complete(waves([130, 130, 130]), large)).rejects.toMatchObject({ code: 'WORKER_FAILED' });
    expect((await dtnn.complete(waves(), { pool })).data.every(Number.isFinite)).toBe(true);
  });

  it('types a worker that exhausts its heap', async () => {
    const hoard = 'for (const kept = []; ; ) kept.push(new Array(1000).fill(0));';
    const resourceLimits = { maxOldGenerationSizeMb: 16 };
    const pool = dtnn.createPool({ createWorker: () => new Worker(hoard, { eval: true, resourceLimits }) });
    await expect(dtnn.complete(waves(), { pool, workers: 1 })).rejects.toMatchObject({ code: 'OUT_OF_MEMORY' });
  });

  it('types wasm memory that cannot grow, and the next call works', async () => {
    const script = `
      import { complete } from 'dtnn';
      import { GREEDY, waves } from './test/workers/faults.js';
      console.log(await complete(waves([128, 128, 8]), GREEDY).catch((error) => error.code));
      console.log((await complete(${RAMP})).report.filled);`;
    expect(await evaluate(script, { flags: ['--wasm-max-mem-pages=1024'] })).toBe('OUT_OF_MEMORY\n1');
  });
});

describe('the life of a pool', () => {
  it('lets the process exit while workers are idle', async () => {
    const script = `
      import { complete, createPool } from 'dtnn';
      const pool = createPool({ idleTimeoutMs: Infinity });
      console.log((await complete(${RAMP}, { pool })).report.filled);`;
    expect(await evaluate(script, {})).toBe('1');
  });

  it('grows the shared pool to the workers that a call asks for', async () => {
    const script = `
      import { complete } from 'dtnn';
      import { waves } from './test/workers/faults.js';
      let started = 0;
      process.on('worker', () => started++);
      await complete(waves([64, 64, 4]), { method: 'dtnn', tile: 16, maxIterations: 2, workers: 11 });
      console.log(started);`;
    expect(await evaluate(script, {})).toBe('11');
  });

  it('ends idle workers, and starts new ones for the next call', async () => {
    const workers = [];
    const track = () => workers[workers.push(createWorker()) - 1];
    const pool = dtnn.createPool({ workers: 1, idleTimeoutMs: 20, createWorker: track });
    onTestFinished(() => pool.close());
    const { data } = await dtnn.complete(waves(), { pool });
    await once(workers[0], 'exit');
    expect((await dtnn.complete(waves(), { pool })).data).toEqual(data);
    expect(workers).toHaveLength(2);
  });
});

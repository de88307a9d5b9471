import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import loadWabt from 'wabt';
import { createPool, openLane } from '../../ts/workers/pool.js';

const text = readFileSync(new URL('stand-in.wat', import.meta.url), 'utf8');
const standIn = (await loadWabt()).parseWat('stand-in.wat', text).toBinary({}).buffer;

function lane(options = {}) {
  const pool = createPool({ workers: 1, wasm: standIn, ...options });
  onTestFinished(() => pool.close());
  return Object.assign(openLane({ pool }), { pool });
}

const job = (task, x = [1, 2]) => ({ task, inputs: { x } });
const ECHOED = { x: Float64Array.of(1, 2) };

describe('jobs on real workers', () => {
  it('copies a plain job and transfers a built one', async () => {
    const { run } = lane();
    const x = Float64Array.of(1, 2);
    expect(await run(job('echo', x))).toEqual(ECHOED);
    expect(x).toHaveLength(2);
    expect(await run(() => ({ task: 'echo', inputs: { x, again: x } }))).toEqual(ECHOED);
    expect(x).toHaveLength(0);
  });

  it('never detaches a buffer that holds more than the input', async () => {
    const whole = Float64Array.of(0, 1, 2);
    expect(await lane().run(() => job('echo', whole.subarray(1)))).toEqual(ECHOED);
    expect(whole).toHaveLength(3);
  });

  it('delivers progress and previews before the outputs', async () => {
    const observer = { onProgress: vi.fn(), onPreview: vi.fn() };
    await lane().run(job('echo'), observer);
    expect(observer.onProgress.mock.calls).toEqual([[0.5]]);
    expect(observer.onPreview.mock.calls).toEqual([[ECHOED.x]]);
  });

  it.each([
    ['exhaust', 'OUT_OF_MEMORY', 'no room'],
    ['trap', 'WORKER_FAILED', 'unreachable'],
    ['absent', 'WASM_UNAVAILABLE', 'absent'],
  ])('types the failure of %s, and replaces the instance', async (task, code, message) => {
    const { run } = lane();
    await run(job('count'));
    expect((await run(job('count'))).x[0]).toBe(2);
    await expect(run(job(task))).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
    expect((await run(job('count'))).x[0]).toBe(1);
  });

  it('rejects with what a job builder throws, and goes on', async () => {
    const { run } = lane();
    await expect(run(() => JSON.parse(''))).rejects.toThrow(SyntaxError);
    expect(await run(job('echo'))).toEqual(ECHOED);
  });

  it('stops an endless job when its observer throws', async () => {
    const { run, pool } = lane();
    await expect(run(job('spin'), { onProgress: () => JSON.parse('') })).rejects.toThrow(SyntaxError);
    expect(await openLane({ pool }).run(job('echo'))).toEqual(ECHOED);
  });

  it('builds a job again when its worker is killed', async () => {
    let worker;
    const { run } = lane({ createWorker: () => (worker = new Worker('./dist/worker.cjs')) });
    const tasks = ['spin', 'count'];
    const outputs = await run(() => job(tasks.shift()), { onProgress: () => worker.terminate() });
    expect(outputs.x[0]).toBe(1);
  });
});

describe('the wasm option', () => {
  it('takes a module, a path or a file URL', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'dtnn-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const path = join(folder, 'core #1.wasm');
    writeFileSync(path, standIn);
    for (const wasm of [new WebAssembly.Module(standIn), path, pathToFileURL(path), pathToFileURL(path).href]) {
      expect(await lane({ wasm }).run(job('echo'))).toEqual(ECHOED);
    }
  });

  it('reports a failed download, and tries again for the next job', async () => {
    let status = 503;
    const server = createServer((_, response) => response.writeHead(status).end(standIn)).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const { run, warm } = lane({ wasm: `http://127.0.0.1:${server.address().port}/dtnn.wasm` });
    warm(1);
    const failure = { code: 'WASM_UNAVAILABLE', message: expect.stringContaining('503') };
    await expect(run(job('echo'))).rejects.toMatchObject(failure);
    status = 200;
    expect(await run(job('echo'))).toEqual(ECHOED);
  });
});

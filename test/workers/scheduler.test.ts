import { EventEmitter, getEventListeners } from 'node:events';
import { setImmediate as settle } from 'node:timers/promises';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { createPool, openLane } from '../../ts/workers/pool.js';

/** Speaks Comlink's side of a worker, and finishes a job only when the test says so. */
class ManualWorker extends EventEmitter {
  inbox = [];
  alive = true;
  holdsProcess = true;
  ref = () => (this.holdsProcess = true);
  unref = () => (this.holdsProcess = false);
  terminate = async () => (this.alive = false);

  postMessage(message) {
    if (message.path?.[0] === 'run') this.inbox.push(message);
  }

  get tasks() {
    return this.alive ? this.inbox.map((message) => message.argumentList[0].value.job.task) : 'ended';
  }

  finish(memoryBytes = 0) {
    const outputs = { task: this.tasks[0] };
    this.emit('message', { id: this.inbox.shift().id, type: 'RAW', value: { outputs, memoryBytes } });
    return settle();
  }

  die() {
    this.emit('exit', 1);
    return settle();
  }
}

const EMPTY_MODULE = new WebAssembly.Module(Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0));

function manualPool(options) {
  const workers = [];
  const createWorker = () => workers[workers.push(new ManualWorker()) - 1];
  const pool = createPool({ wasm: EMPTY_MODULE, createWorker, ...options });
  async function call(tasks, laneOptions = {}) {
    const lane = openLane({ pool, ...laneOptions });
    const jobs = tasks.map((task) => lane.run({ task, inputs: {} }));
    await settle();
    return { lane, jobs };
  }
  return { pool, workers, call, held: () => workers.map((worker) => worker.tasks) };
}

afterEach(() => vi.useRealTimers());

describe('sharing workers', () => {
  it('spreads jobs first, then keeps one waiting at each worker', async () => {
    const { workers, call, held } = manualPool({ workers: 2 });
    const { jobs } = await call(['a1', 'a2', 'a3', 'a4', 'a5']);
    expect(held().map(String)).toEqual(['a1,a3', 'a2,a4']);
    await workers[1].finish();
    expect(await jobs[1]).toEqual({ task: 'a2' });
    expect(held().map(String)).toEqual(['a1,a3', 'a4,a5']);
  });

  it('gives a call no more workers than it asks for, nor than the pool has', async () => {
    const { pool, call, held } = manualPool({ workers: 3 });
    await call(['a1', 'a2', 'a3'], { workers: 1 });
    expect(held()).toEqual([['a1', 'a2']]);
    expect(openLane({ pool, workers: 9 }).width).toBe(3);
  });

  it('hands a worker to a newcomer, and then leaves each call its share', async () => {
    const { workers, call, held } = manualPool({ workers: 2 });
    await call(['a1', 'a2', 'a3', 'a4', 'a5', 'a6']);
    await call(['b1', 'b2', 'b3']);
    await workers[0].finish();
    await workers[0].finish();
    expect(held().map(String)).toEqual(['b1,b2', 'a2,a4']);
    await workers[0].finish();
    await workers[1].finish();
    expect(held().map(String)).toEqual(['b2,b3', 'a4,a5']);
  });

  it('takes turns when there are more calls than workers', async () => {
    const { workers, call } = manualPool({ workers: 1 });
    for (const name of 'abc') await call([name, name, name, name]);
    let order = '';
    while (workers[0].tasks.length > 0) {
      order += workers[0].tasks[0];
      await workers[0].finish();
    }
    expect(order).toMatch(/^a.*b.*c.*a/);
    expect([...order].sort().join('')).toBe('aaaabbbbcccc');
    expect(order.indexOf('c')).toBeLessThan(order.lastIndexOf('b'));
  });

  it('holds the process open only while a worker has a job', async () => {
    const { pool, workers } = manualPool({ workers: 2 });
    const lane = openLane({ pool });
    lane.warm(5);
    void lane.run({ task: 'a', inputs: {} });
    await settle();
    expect(workers.map((worker) => worker.holdsProcess)).toEqual([true, false]);
    await workers[0].finish();
    expect(workers[0].holdsProcess).toBe(false);
  });
});

describe('ending a call', () => {
  it("ends the aborted call's workers and no others", async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { call, held } = manualPool({ workers: 2 });
    const controller = new AbortController();
    const { lane, jobs } = await call(['a1', 'a2', 'a3'], { workers: 1, signal: controller.signal });
    await call(['b1']);
    controller.abort('enough');
    for (const job of [...jobs, lane.run({ task: 'late', inputs: {} })]) {
      await expect(job).rejects.toMatchObject({ code: 'ABORTED', cause: 'enough' });
    }
    vi.advanceTimersByTime(100);
    expect(held()).toEqual(['ended', ['b1']]);
  });

  it('keeps a worker whose jobs end soon after the abort, and gives it to the next call', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { workers, call, held } = manualPool({ workers: 1 });
    const controller = new AbortController();
    const { jobs } = await call(['a1', 'a2', 'a3'], { signal: controller.signal });
    controller.abort();
    await expect(jobs[0]).rejects.toMatchObject({ code: 'ABORTED' });
    const next = await call(['b1']);
    vi.advanceTimersByTime(99);
    await workers[0].finish();
    await workers[0].finish();
    vi.advanceTimersByTime(1000);
    expect(held()).toEqual([['b1']]);
    await workers[0].finish();
    expect(await next.jobs[0]).toEqual({ task: 'b1' });
  });

  it.each(['outlasts the wait', 'dies'])('replaces a worker that %s after an abort', async (fate) => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { workers, call, held } = manualPool({ workers: 1 });
    const { lane } = await call(['a1', 'a2']);
    lane.close();
    await call(['b1']);
    if (fate === 'dies') await workers[0].die();
    else vi.advanceTimersByTime(100);
    await settle();
    expect(held()).toEqual(['ended', ['b1']]);
  });

  it('reports no progress after the end', async () => {
    const { pool, workers } = manualPool({ workers: 1 });
    const [lane, onProgress] = [openLane({ pool }), vi.fn()];
    void lane.run({ task: 'a', inputs: {} }, { onProgress });
    await settle();
    workers[0].emit('message', { notice: 'progress', ticket: 0, fraction: 0.25 });
    lane.close();
    workers[0].emit('message', { notice: 'progress', ticket: 0, fraction: 0.5 });
    expect(onProgress.mock.calls).toEqual([[0.25]]);
  });

  it('adds one listener to a signal that many calls share, and starts no worker as they end', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { call, held } = manualPool({ workers: 1 });
    const controller = new AbortController();
    for (let i = 0; i < 20; i++) await call(['a'], { signal: controller.signal });
    expect(getEventListeners(controller.signal, 'abort')).toHaveLength(1);
    controller.abort();
    await settle();
    vi.advanceTimersByTime(100);
    await settle();
    expect(held()).toEqual(['ended']);
  });

  it('rejects running, waiting and later calls when the pool closes', async () => {
    const { pool, call, held } = manualPool({ workers: 1 });
    const calls = [await call(['a']), await call(['b'])];
    await pool.close();
    for (const { jobs } of calls) await expect(jobs[0]).rejects.toMatchObject({ code: 'POOL_CLOSED' });
    await expect(call(['c'])).rejects.toMatchObject({ code: 'POOL_CLOSED' });
    expect(held()).toEqual(['ended']);
  });
});

describe('losing a worker', () => {
  it('retries the running job once, and does not blame the one behind it', async () => {
    const { workers, call, held } = manualPool({ workers: 1 });
    const { jobs } = await call(['fatal', 'innocent']);
    await workers[0].die();
    expect(held()).toEqual(['ended', ['fatal', 'innocent']]);
    await workers[1].die();
    await expect(jobs[0]).rejects.toMatchObject({ code: 'WORKER_FAILED' });
    await workers[2].die();
    await workers[3].finish();
    expect(await jobs[1]).toEqual({ task: 'innocent' });
  });

  it('gives up on workers that never answer', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { jobs } = await manualPool({ workers: 1 }).call(['a']);
    await vi.runAllTimersAsync();
    await expect(jobs[0]).rejects.toThrow('did not answer');
  });

  it('reports a factory that throws', async () => {
    const { pool } = manualPool({ createWorker: () => JSON.parse('') });
    const lane = openLane({ pool });
    lane.warm(2);
    const failure = { code: 'WORKER_FAILED', cause: expect.any(SyntaxError) };
    await expect(lane.run({ task: 'a', inputs: {} })).rejects.toMatchObject(failure);
  });
});

describe('giving memory back', () => {
  it('ends workers once no call has been open for the idle timeout', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { pool, workers, call, held } = manualPool({ idleTimeoutMs: 100 });
    const { lane } = await call(['a']);
    await workers[0].finish();
    lane.close();
    vi.advanceTimersByTime(99);
    const next = openLane({ pool });
    vi.advanceTimersByTime(500);
    expect(held()).toEqual([[]]);
    next.close();
    vi.advanceTimersByTime(100);
    expect(held()).toEqual(['ended']);
  });

  it('ends a worker whose memory grew large, after its last job', async () => {
    const { workers, call, held } = manualPool({ workers: 1 });
    await call(['a1', 'a2']);
    await workers[0].finish(2 ** 30);
    expect(held()).toEqual([['a2']]);
    await workers[0].finish(2 ** 30);
    expect(held()).toEqual(['ended']);
  });
});

describe('options', () => {
  it.each([
    [4, 'INVALID_OPTION'],
    [{ workers: 0 }, 'INVALID_OPTION'],
    [{ workers: 1.5 }, 'INVALID_OPTION'],
    [{ idleTimeoutMs: NaN }, 'INVALID_OPTION'],
    [{ idleTimeoutMs: 2 ** 31 }, 'INVALID_OPTION'],
    [{ createWorker: 'worker.js' }, 'INVALID_OPTION'],
    [{ wasm: {} }, 'INVALID_OPTION'],
    [{ size: 2 }, 'UNKNOWN_OPTION'],
  ])('refuses %o', (options, code) => {
    expect(() => createPool(options)).toThrow(expect.objectContaining({ code }));
  });

  it('refuses a pool that createPool did not make', () => {
    expect(() => openLane({ pool: { size: 1, close: async () => {} } })).toThrow('createPool');
  });
});

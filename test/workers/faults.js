// Faults that are staged in the same way in Node and in a browser. Each scenario takes the host (`dtnn`, and
// `createWorker` for a worker on the shipped script), and gives plain data for `expected` to be compared with.

export function waves(shape = [24, 24, 6], phase = 0) {
  const [, columns, frames] = shape;
  const data = Float32Array.from({ length: shape[0] * columns * frames }, (_, i) => {
    const isGap = Math.imul(i + 1, 0x9e3779b1) >>> 30 === 0;
    const [row, column] = [Math.floor(i / frames / columns), Math.floor(i / frames) % columns];
    return isGap ? NaN : Math.sin(row / 5 + column / 7 + (i % frames) / 3 + phase);
  });
  return { data, shape };
}

/** Runs until something ends it. */
export const ENDLESS = { method: 'dtnn', tolerance: 0, maxIterations: 1e6, betaGrowth: 1 };
/** Needs over 100 MB of wasm memory for 128 x 128 x 8 entries. */
export const GREEDY = { method: 'dtnn', solver: 'exact', atoms: 1000, maxIterations: 1 };
const TILED = { method: 'dtnn', tile: 16, maxIterations: 20 };

const sameBits = (a, b) => a.data.length === b.data.length && a.data.every((value, i) => Object.is(value, b.data[i]));
const codeOf = (call) =>
  call.then(
    () => 'resolved',
    (error) => error.code,
  );
const whileSolving = (act) => (progress) => progress.stage === 'solving' && progress.fraction > 0 && act();

async function stillWorks({ complete }, pool) {
  return (await complete(waves(), { pool })).data.every(Number.isFinite);
}

/** A pool whose first `deaths` workers are terminated from outside as they first report on a job. */
export function doomedPool({ dtnn, createWorker }, deaths) {
  const count = { killed: 0 };
  function createDoomedWorker() {
    const worker = createWorker();
    let alive = true;
    function receive(message) {
      if (message.notice !== 'progress' || !alive || count.killed === deaths) return;
      alive = false;
      count.killed++;
      worker.terminate();
    }
    if (worker.on) worker.on('message', receive);
    else worker.addEventListener('message', ({ data }) => receive(data));
    return worker;
  }
  return { pool: dtnn.createPool({ workers: 2, createWorker: createDoomedWorker }), count };
}

export const FAULTS = {
  'a killed worker costs a retry, and the answer is the same': {
    expected: { killed: 1, same: true },
    async run(host) {
      const { pool, count } = doomedPool(host, 1);
      const tensor = waves([40, 40, 6]);
      const disturbed = await host.dtnn.complete(tensor, { ...TILED, pool, onProgress() {} });
      return { ...count, same: sameBits(disturbed, await host.dtnn.complete(tensor, TILED)) };
    },
  },

  'a job that loses its worker twice rejects, and the next call works': {
    expected: ['WORKER_FAILED', true],
    async run(host) {
      const { pool } = doomedPool(host, 2);
      const code = await codeOf(host.dtnn.complete(waves(), { ...ENDLESS, pool, onProgress() {} }));
      return [code, await stillWorks(host.dtnn, pool)];
    },
  },

  'wasm that does not load rejects each call, and other pools work': {
    expected: ['WASM_UNAVAILABLE', 'WASM_UNAVAILABLE', true],
    async run({ dtnn }) {
      const pool = dtnn.createPool({ wasm: new TextEncoder().encode('<!doctype html>') });
      const attempt = () => codeOf(dtnn.complete(waves(), { pool }));
      return [await attempt(), await attempt(), await stillWorks(dtnn)];
    },
  },

  'an abort ends its own call and spares a concurrent one': {
    expected: ['ABORTED', true],
    async run({ dtnn }) {
      const pool = dtnn.createPool({ workers: 1 });
      const controller = new AbortController();
      let other;
      const onProgress = whileSolving(() => {
        other ??= stillWorks(dtnn, pool);
        setTimeout(() => controller.abort(), 50);
      });
      const { signal } = controller;
      return [await codeOf(dtnn.complete(waves(), { ...ENDLESS, pool, signal, onProgress })), await other];
    },
  },

  'an abort rejects before the call and at every stage': {
    expected: { codes: ['ABORTED'], ends: ['preparing', 'solving'], after: true },
    async run({ dtnn }) {
      const tensor = waves([64, 64, 12]);
      const seen = new Set();
      await dtnn.complete(tensor, { onProgress: ({ stage }) => stage === 'done' || seen.add(stage) });
      const stages = [...seen];
      const codes = new Set([await codeOf(dtnn.complete(tensor, { signal: AbortSignal.abort() }))]);
      for (const stage of stages) {
        const controller = new AbortController();
        const onProgress = (progress) => progress.stage === stage && controller.abort();
        codes.add(await codeOf(dtnn.complete(tensor, { signal: controller.signal, onProgress })));
      }
      return { codes: [...codes], ends: [stages[0], stages.at(-1)], after: await stillWorks(dtnn) };
    },
  },

  'a throwing onProgress rejects with its error, and leaves the pool usable': {
    expected: ['OURS', true],
    async run({ dtnn }) {
      const pool = dtnn.createPool({ workers: 1 });
      const onProgress = whileSolving(() => {
        throw Object.assign(new Error('from the callback'), { code: 'OURS' });
      });
      return [await codeOf(dtnn.complete(waves(), { ...ENDLESS, pool, onProgress })), await stillWorks(dtnn, pool)];
    },
  },

  'closing a pool rejects its running and later calls': {
    expected: ['POOL_CLOSED', 'POOL_CLOSED'],
    async run({ dtnn }) {
      const pool = dtnn.createPool();
      const options = { ...ENDLESS, pool, onProgress: whileSolving(() => pool.close()) };
      return [await codeOf(dtnn.complete(waves(), options)), await codeOf(dtnn.complete(waves(), options))];
    },
  },

  'twenty concurrent calls each give their solo result': {
    expected: Array(20).fill(true),
    async run({ dtnn }) {
      const call = (i) => dtnn.complete(waves([20 + i, 36, 5], i), { ...(i % 2 ? TILED : {}), seed: i });
      const together = await Promise.all(Array.from({ length: 20 }, (_, i) => call(i)));
      const same = [];
      for (const [i, result] of together.entries()) same.push(sameBits(result, await call(i)));
      return same;
    },
  },
};

import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { Worker } from 'node:worker_threads';
import { complete, createPool, DtnnError, fromImageData, toImageData } from 'dtnn';
import type { CompleteOptions, DtnnOptions, ErrorCode, Preview, Progress, TensorInput, Warning } from 'dtnn';
import {
  assertClose,
  assertFilled,
  assertHas,
  generate,
  isGap,
  mask,
  observed,
  REPORT,
  resolve,
  truth,
  values,
} from './support.js';

test('the default method fills the gaps and reports', async () => {
  const progress: Progress[] = [];
  const result = await complete(observed, { onProgress: (event) => progress.push(event) });
  assertFilled(result);
  assert.ok(result.data instanceof Float64Array);
  assertHas(result.report, REPORT);
  assertClose([Object.values(result.report.weights!).reduce((a, b) => a + b)], [1], 0.01);
  assertHas(progress.at(-1), { fraction: 1, stage: 'done' });
  for (const effort of ['fast', 'balanced', 'best'] as const) {
    assertFilled(await complete(observed, { method: 'auto', effort, seed: 1, workers: 1, range: [0, 200] }));
  }
  assert.equal((await complete(observed, { axis: 0 })).report.axis, 0);
  const bounded = await complete(observed, { bounds: [99, 101] });
  assert.ok(bounded.data.every((value, i) => !isGap(i) || (value >= 99 && value <= 101)));
});

test('require gives the same', async () => {
  assertFilled(await createRequire(import.meta.url)('dtnn').complete(observed));
});

test('every way to give a tensor and its gaps', async () => {
  const { data, shape } = observed;
  const expected = (await complete(observed)).data;
  const columnMajor = data.map((_, i) => data[(i % 12) * 72 + (Math.floor(i / 12) % 12) * 6 + Math.floor(i / 144)]);
  const plain = values(observed).map((value) => (Number.isNaN(value) ? null : value));
  const split = <Item>(items: Item[], length: number) =>
    Array.from({ length: items.length / length }, (_, i) => items.slice(i * length, (i + 1) * length));
  const forms: [TensorInput, CompleteOptions?][] = [
    [{ data: plain, shape, order: 'row-major' }],
    [split(split(plain, 6), 12)],
    [{ data: columnMajor, shape, order: 'column-major' }],
    [{ data: Float64Array.of(0, ...columnMajor), shape, stride: [1, 12, 144], offset: 1 }],
    [truth, { mask }],
    [truth, { mask: Uint8Array.from(mask.data) }],
    [generate(shape, (i) => (isGap(i) ? -1 : data[i])), { missing: -1 }],
  ];
  for (const [input, options] of forms) assert.deepEqual((await complete(input, options)).data, expected);

  const given = { data: Uint8Array.from(truth.data), shape };
  assert.ok((await complete(given, { mask, transfer: true })).data instanceof Float32Array);
  assert.equal(given.data.length, 0);
});

/** Each change, made alone, gives another result than the method's defaults. */
async function assertEachMatters<Options extends CompleteOptions>(base: Options, changes: Partial<Options>[]) {
  const usual = await complete(observed, base);
  assertFilled(usual);
  assertHas(usual.report, { method: base.method, estimatedRmse: null, weights: null });
  for (const change of changes) {
    const { data } = await complete(observed, { ...base, ...change });
    assert.ok(data.every(Number.isFinite));
    assert.ok(
      data.some((value, i) => value !== usual.data[i]),
      `${base.method} ignores ${Object.keys(change)}`,
    );
  }
}

const LIMITS = [{ maxIterations: 2 }, { tolerance: 0.5 }];
const matrix = (rows: number, columns: number) => generate([rows, columns], (i) => Math.sin(i * i + 1));

test('the options of DTNN', () =>
  assertEachMatters<DtnnOptions>({ method: 'dtnn' }, [
    ...LIMITS,
    { solver: 'exact', preset: 'accelerated' },
    { solver: 'factored', preset: 'reproduced', maxIterations: 24 },
    { preset: 'printed', coding: 'nuclear', maxIterations: 24 },
    ...(['l1', 'l12'] as const).map((coding) => ({ coding })),
    ...(['linear', 'random', truth] as const).map((start) => ({ start })),
    ...(['random', matrix(6, 30)] as const).map((dictionary) => ({ dictionary })),
    { start: 'smooth', dictionary: 'tubes', atoms: 8 },
    { codes: generate([12, 12, 30], Math.sin) },
    { rank: 1 },
    { beta: 3 },
    { betaGrowth: 1.01 },
    { betaGrowth: (iteration) => 1 + 1 / iteration },
    { rhoZ: 3 },
    { rhoD: 7 },
    { rhoX: 7 },
    { momentum: 0.11 },
    { holdDictionary: 11 },
    { holdEstimate: 11 },
    { tile: 8, overlap: 2 },
    { seed: 5 },
    { range: [0, 1000] },
  ]));

test('the options of the compared methods', async () => {
  type Of<Name> = Extract<CompleteOptions, { method: Name }>;
  await assertEachMatters<Of<'halrtc'>>({ method: 'halrtc' }, [...LIMITS, { weights: [1, 9, 1] }]);
  await assertEachMatters<Of<'tnn'>>({ method: 'tnn' }, [...LIMITS, { transform: matrix(8, 6) }]);
  await assertEachMatters<Of<'dctnn'>>({ method: 'dctnn' }, LIMITS);
  await assertEachMatters<Of<'ftnn'>>({ method: 'ftnn', framelet: 'linear' }, [{ framelet: 'cubic' }, { levels: 1 }]);
  await assertEachMatters<Of<'bcpf'>>({ method: 'bcpf' }, [{ rank: 1 }]);
  await assertEachMatters<Of<'trlrf'>>({ method: 'trlrf' }, [{ rank: 2 }, { lambda: 1 }]);
  assert.equal((await complete(observed, { method: 'bcpf', rank: 1 })).report.rank, 1);
});

test("DTNN's model, history and previews", async () => {
  const options = { method: 'dtnn', atoms: 8, maxIterations: 2, tolerance: 0, model: true, history: true } as const;
  const { model, history } = await complete(observed, options);
  assertHas(model, { dictionary: { shape: [6, 8] }, codes: { shape: [12, 12, 8] }, offset: Number, scale: Number });
  const two = [Number, Number];
  assertHas(history, { objective: two, beta: two, codesChange: two, dictionaryChange: two, estimateChange: two });

  // This run ends only when its first preview aborts it.
  const controller = new AbortController();
  const onPreview = (preview: Preview) => controller.abort(preview);
  const endless = { method: 'dtnn', maxIterations: 100_000, tolerance: 0, betaGrowth: 1 } as const;
  const error = await complete(observed, { ...endless, signal: controller.signal, onPreview }).catch((error) => error);
  assertHas(error, { code: 'ABORTED', cause: { shape: truth.shape, fraction: Number, data: { length: 864 } } });
});

test('a pool of our own', async () => {
  let started = 0;
  const createWorker = () => (started++, new Worker(resolve('dtnn/worker')));
  const pool = createPool({ workers: 1, idleTimeoutMs: Infinity, createWorker, wasm: resolve('dtnn/dtnn.wasm') });
  assertFilled(await complete(observed, { pool }));
  assert.deepEqual([pool.size, started], [1, 1]);
  await pool.close();
  await assert.rejects(complete(observed, { pool }), { code: 'POOL_CLOSED' });
});

test('the codes of errors', async () => {
  const createWorker = () => new Worker('process.exit(1)', { eval: true });
  const calls: [ErrorCode, TensorInput, CompleteOptions?][] = [
    ['INVALID_TENSOR', 'text' as never],
    ['SHAPE_MISMATCH', { data: [1], shape: [2, 2] }],
    ['MASK_SHAPE', truth, { mask: [[1]] }],
    ['MASK_VALUE', truth, { mask: truth }],
    ['NOT_FINITE', [1, Infinity, NaN]],
    ['NOTHING_OBSERVED', [NaN, NaN]],
    ['UNKNOWN_OPTION', observed, { colour: 1 } as never],
    ['INVALID_OPTION', observed, { seed: -0.5 }],
    ['ABORTED', observed, { signal: AbortSignal.abort() }],
    ['WORKER_FAILED', observed, { pool: createPool({ createWorker }) }],
    ['WASM_UNAVAILABLE', observed, { pool: createPool({ wasm: new Uint8Array(8) }) }],
  ];
  for (const [code, input, options] of calls) {
    const error = await complete(input, options).catch((error: unknown) => error);
    assert.ok(error instanceof DtnnError, code);
    assertHas(error, { name: 'DtnnError', code, message: String });
  }
});

test('the codes of warnings', async () => {
  const without = (hidden: (i: number) => boolean) => generate(truth.shape, (i) => (hidden(i) ? NaN : truth.data[i]));
  const calls: [Warning['code'], TensorInput, CompleteOptions?][] = [
    ['EMPTY_SLICES', without((i) => i % 6 === 3)],
    ['EMPTY_TUBES', without((i) => isGap(Math.floor(i / 6)))],
    ['FEW_OBSERVATIONS', without((i) => i % 71 > 0)],
    ['OUTLIERS', generate(truth.shape, (i) => (i === 1 ? 1e9 : observed.data[i]))],
    ['NOTHING_MISSING', truth],
    ['NOT_CONVERGED', observed, { method: 'tnn', maxIterations: 1 }],
  ];
  for (const [code, input, options] of calls) {
    const { warnings } = (await complete(input, options)).report;
    assert.ok(
      warnings.some((warning) => warning.code === code && warning.message),
      code,
    );
  }
});

test('canvas pictures', () => {
  const picture = { data: Uint8ClampedArray.of(10, 20, 30, 255, 0, 0, 0, 0), width: 2, height: 1 };
  assertHas(fromImageData(picture), { shape: [1, 2, 3], data: [10, 20, 30, NaN, NaN, NaN] });
  const clip = fromImageData([picture, picture]);
  assert.deepEqual(clip.shape, [1, 2, 2, 3]);
  const drawn = toImageData(clip, { frame: 1, range: [0, 51] });
  assertHas(drawn, { width: 2, height: 1, data: [50, 100, 150, 255, 0, 0, 0, 0] });
});

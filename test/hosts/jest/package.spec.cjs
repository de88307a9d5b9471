/* eslint-disable @typescript-eslint/no-require-imports -- Jest loads CommonJS by default */
/* global jest */
const { readFileSync } = require('node:fs');
const { pathToFileURL } = require('node:url');
const { afterEach, expect, test } = require('@jest/globals');
const { complete, createPool } = require('dtnn');
const { tSvd } = require('dtnn/algebra');
const { fileExtensions, formatOf, read, write } = require('dtnn/io');
const { psnr } = require('dtnn/metrics');

/** The missing entry is 100. */
const ramp = () => ({ shape: [8, 8, 4], data: Float32Array.from({ length: 256 }, (_, i) => (i === 100 ? NaN : i)) });
const expectFilled = ({ data }) => expect(Math.abs(data[100] - 100)).toBeLessThan(5);

afterEach(() => void jest.useRealTimers());

test.each(['auto', 'dtnn', 'tnn'])("%s gives the sandbox's own arrays", async (method) => {
  const { data } = await complete(ramp(), { method });
  expect(data).toBeInstanceOf(Float32Array);
  expect(data[100]).not.toBeNaN();
});

test("so do DTNN's model and the algebra", async () => {
  const { model } = await complete(ramp(), { method: 'dtnn', model: true });
  expect(model.codes.data).toBeInstanceOf(Float32Array);
  expect(model.dictionary.data).toBeInstanceOf(Float64Array);
  expect((await tSvd([[3]])).s.data).toEqual(Float64Array.of(3));
});

test('fake timers do not stall a call', async () => {
  jest.useFakeTimers();
  expectFilled(await complete(ramp()));
  expect(jest.getTimerCount()).toBe(0);
});

test('a call can be aborted', async () => {
  const controller = new AbortController();
  const call = complete(ramp(), { signal: controller.signal, onProgress: () => controller.abort() });
  await expect(call).rejects.toMatchObject({ code: 'ABORTED' });
});

test("Node's own buffers and URLs are understood", async () => {
  const foreign = Buffer.alloc(1024).buffer;
  const data = new Float32Array(foreign);
  data.set(ramp().data);
  expectFilled(await complete({ ...ramp(), data }, { transfer: true }));
  expect(foreign.byteLength).toBe(0);

  const pixels = (...values) => ({ data: Buffer.from(values), shape: [1, 2] });
  expect(psnr(pixels(0, 1), pixels(1, 2))).toBeCloseTo(20 * Math.log10(255));

  const path = require.resolve('dtnn/dtnn.wasm');
  for (const wasm of [pathToFileURL(path), new URL(pathToFileURL(path).href), readFileSync(path).buffer]) {
    const pool = createPool({ wasm });
    expectFilled(await complete(ramp(), { pool }));
    await pool.close();
  }
});

test('a table is read, filled and written', async () => {
  const text = 'time,café,b\n2024-01-01,1.5,2\n2024-01-02,,3\n2024-01-03,1.5,4\n';
  const table = await read({ name: 'a.csv', bytes: Buffer.from(text) }, { keys: ['time'] });
  const [{ bytes }] = await write(await complete(table), { like: table });
  expect(Buffer.from(bytes).toString()).toMatch(/^time,café,b\n.*\n2024-01-02,[\d.]+,3\n/);
});

test.each([...new Set(fileExtensions().map(formatOf))])('%s is written and read', async (format) => {
  const flat = { data: new Uint8Array(64).fill(128), shape: [8, 8] };
  const { data } = await read(await write(flat, { format }));
  expect(Array.from(data, Number)).toEqual([...flat.data]);
});

test('an HDF5 file is read', async () => {
  const { data } = await read({ name: 'v73.mat', bytes: readFileSync('v73.mat') });
  expect([...data].sort()).toEqual([1, 2, 3, 4]);
});

import * as dtnn from 'dtnn';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { FAULTS, waves } from '../../workers/faults.js';
import { CHROMIUM } from '../launch.js';
import { serveRepository } from '../site.js';

describe.skipIf(CHROMIUM.skip)('in Chromium', () => {
  let browser, site;
  beforeAll(async () => {
    [browser, site] = await Promise.all([CHROMIUM.launch(['--js-flags=--wasm-max-mem-pages=1024']), serveRepository()]);
  });
  afterAll(() => Promise.all([browser?.close(), site?.close()]));

  /** Runs the body of an async function in a new page. It is text because Vitest would rewrite a function's imports. */
  async function inPage(body, csp) {
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    const errors = [];
    page.on('pageerror', (error) => errors.push(error));
    await page.goto(csp ? `${site.origin}/?${new URLSearchParams({ csp })}` : site.origin);
    const result = await page.evaluate(`(async () => {
      const dtnn = await import('/dist/browser.js');
      const { FAULTS, GREEDY, waves } = await import('/test/workers/faults.js');
      const createWorker = () => new Worker('/dist/worker.js');
      const outcome = (call) => call.then(() => 'resolved', ({ code, message }) => code + ': ' + message);
      ${body}
    })()`);
    expect(errors).toEqual([]);
    return result;
  }

  it('gives the same bits as Node', async () => {
    const tensor = waves([40, 40, 8]);
    const literal = `{ shape: [${tensor.shape}], data: Float32Array.of(${tensor.data}) }`;
    const { data } = await dtnn.complete(tensor);
    expect(await inPage(`return [...(await dtnn.complete(${literal})).data];`)).toEqual([...data]);
  });

  it.each(Object.keys(FAULTS))('%s', async (name) => {
    expect(await inPage(`return FAULTS[${JSON.stringify(name)}].run({ dtnn, createWorker });`)).toEqual(
      FAULTS[name].expected,
    );
  });

  it('types wasm memory that cannot grow, and the next call works', async () => {
    const outcomes = await inPage(`return [
      await outcome(dtnn.complete(waves([128, 128, 8]), GREEDY)),
      await outcome(dtnn.complete(waves())),
    ];`);
    expect(outcomes).toEqual([expect.stringMatching(/^OUT_OF_MEMORY/), 'resolved']);
  });

  it.each([
    ['the wasm from a URL', "{ wasm: '/dist/dtnn.wasm' }", undefined, /^resolved/],
    ['a missing wasm file', "{ wasm: '/absent.wasm' }", undefined, /^WASM_UNAVAILABLE.*404/],
    ['a missing worker script', "{ createWorker: () => new Worker('/absent.js') }", undefined, /^WORKER_FAILED/],
    ['a policy against blob: workers', '{}', "worker-src 'self'", /^WORKER_FAILED.*createWorker/],
    ['a policy against wasm', '{ createWorker }', "script-src 'self'", /^WASM_UNAVAILABLE.*wasm-unsafe-eval/s],
    [
      'the least policy',
      '{}',
      "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:",
      /^resolved/,
    ],
  ])('settles with %s', async (_, options, csp, expected) => {
    const body = `return outcome(dtnn.complete(waves(), { pool: dtnn.createPool(${options}) }));`;
    expect(await inPage(body, csp)).toMatch(expected);
  });

  // No current browser can turn SIMD off by itself, so this answers the feature test as an old one would.
  it.each(['WebAssembly.validate = () => false', 'delete globalThis.WebAssembly'])(
    'explains a lack of SIMD (%s)',
    async (lack) => {
      expect(await inPage(`${lack}; return outcome(dtnn.complete(waves()));`)).toMatch(/^WASM_UNAVAILABLE.*SIMD/);
    },
  );

  it('fills an erased patch of a canvas', async () => {
    const pixel = await inPage(`
      const context = new OffscreenCanvas(32, 32).getContext('2d');
      context.fillStyle = 'rgb(200 100 50)';
      context.fillRect(0, 0, 32, 32);
      context.clearRect(10, 10, 4, 4);
      const completed = await dtnn.complete(dtnn.fromImageData(context.getImageData(0, 0, 32, 32)));
      context.putImageData(dtnn.toImageData(completed), 0, 0);
      return [...context.getImageData(11, 11, 1, 1).data];`);
    expect(pixel).toEqual([200, 100, 50, 255]);
  });
});

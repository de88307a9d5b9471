import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import * as dtnn from 'dtnn';
import * as io from 'dtnn/io';
import { CHROMIUM } from './launch.js';
import { serveRepository } from './site.js';

// Each runs in the page and in Node, so it uses nothing but its arguments.

async function completeY4m({ completeFrames }, { readY4m, writeY4m }) {
  const parts = ['YUV4MPEG2 W32 H24 F25:1 C420\n'];
  for (let t = 0; t < 90; t++) {
    const level = (_, i) => (i % 32 === 9 && i < 99 ? 0 : 128 + 60 * Math.sin(((i % 32) + t / 2) / 6));
    parts.push('FRAME\n', Uint8Array.from({ length: 32 * 24 * 1.5 }, level));
  }
  const frames = completeFrames(readY4m(new Blob(parts).stream()), { missing: 0, effort: 'fast' });
  const output = [];
  for await (const chunk of writeY4m(frames)) output.push(...chunk);
  return output;
}

async function completeNpy({ completeRegions }, { openArray, write, writeZarr, read }) {
  const level = (_, i) => (i % 9000 === 77 ? NaN : Math.sin((i % 400) / 20) + i / 1e5);
  const [{ name, bytes }] = await write(
    { data: Float32Array.from({ length: 8e4 }, level), shape: [200, 400] },
    { name: 'a.npy' },
  );
  const array = await openArray({ name, size: bytes.length, read: (at, length) => bytes.subarray(at, at + length) });
  const files = [];
  const sink = await writeZarr(array, { set: (key, chunk) => void files.push({ name: key, bytes: chunk }) });
  await completeRegions(array, sink, { effort: 'fast' });
  await sink.finish();
  array.close();
  return [...(await read(files)).data];
}

describe.skipIf(CHROMIUM.skip)('streams in Chromium', () => {
  let browser, site, page;

  beforeAll(async () => {
    [browser, site] = await Promise.all([CHROMIUM.launch(), serveRepository()]);
    page = await browser.newPage();
    await page.goto(site.origin);
  });
  afterAll(() => Promise.all([browser?.close(), site?.close()]));

  it.each([
    ['a video from a ReadableStream', completeY4m],
    ['an array by region', completeNpy],
  ])('fills %s with the bits of Node', async (_, work) => {
    const [found, expected] = await Promise.all([
      page.evaluate(
        `Promise.all(['index', 'io'].map((name) => import('/dist/browser/' + name + '.js'))).then((all) => (${work})(...all))`,
      ),
      work(dtnn, io),
    ]);
    expect(expected.slice(1).every(Boolean)).toBe(true);
    expect(found).toEqual(expected);
  });
});

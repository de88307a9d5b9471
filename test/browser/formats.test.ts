import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { read, write } from '../../ts/io/index.js';
import { mat73 } from '../io/fixtures.js';
import { array2, sea, store } from '../io/grids/fixtures.js';
import { counting, roundTrip } from '../io/support.js';
import { CHROMIUM } from './launch.js';
import { serveRepository } from './site.js';

const NAMES = ['a.npy', 'a.npz', 'a.mat', 'a.nii', 'a.nii.gz', 'a.hdr', 'a.tif', 'a.png', 'a.jpg', 'a.webp', 'a.y4m'];
const POLICY = "script-src 'self' 'wasm-unsafe-eval'";

describe.skipIf(CHROMIUM.skip)('dtnn/io in Chromium', () => {
  let browser, site, page;
  /** The sizes of the scripts that the page has loaded. */
  const loaded = [];
  const largestScript = async () => Math.max(...(await Promise.all(loaded)));

  beforeAll(async () => {
    [browser, site] = await Promise.all([CHROMIUM.launch(), serveRepository()]);
    page = await browser.newPage();
    page.on('request', (request) => loaded.push(request.sizes().then(({ responseBodySize }) => responseBodySize)));
    await page.goto(`${site.origin}/?${new URLSearchParams({ csp: POLICY })}`);
  });
  afterAll(() => Promise.all([browser?.close(), site?.close()]));

  /** It is text because Vitest would rewrite a function's imports. */
  const inPage = (body) =>
    page.evaluate(`(async () => { const { read, write } = await import('/dist/browser/io.js'); ${body} })()`);

  it.each(NAMES)('writes and reads %s as Node does, without loading HDF5', async (name) => {
    const tensor = counting([4, 5, 3]);
    const { files, data } = await roundTrip(tensor, { name });
    const found = await inPage(`
      const files = await write({ data: Uint8Array.of(${tensor.data}), shape: [${tensor.shape}] }, { name: '${name}' });
      const saved = await Promise.all(files.map(async ({ name, chunks }) => ({ name, bytes: await new Blob(chunks).arrayBuffer() })));
      return [files.map(({ bytes }) => [...bytes]), [...(await read(saved)).data], typeof Buffer];`);
    expect(found).toEqual([files.map(({ bytes }) => [...bytes]), [...data], 'undefined']);
    expect(await largestScript()).toBeLessThan(2 ** 19);
  });

  it('reads and writes classic NetCDF without loading HDF5', async () => {
    const { bytes } = sea();
    const found = await inPage(`
      const like = await read({ name: 'a.nc', bytes: Uint8Array.of(${bytes}) });
      return [...(await write(like, { like }))[0].bytes];`);
    expect(found).toEqual([...bytes]);
    expect(await largestScript()).toBeLessThan(2 ** 19);
  });

  it("reads Zarr's Blosc only where the policy allows its code, and says so elsewhere", async () => {
    const like = await read(store({ '.zarray': array2({ compressor: { id: 'blosc' } }) }));
    const files = (await write(counting([2, 3]), { like })).map(
      ({ name, bytes }) => `{ name: '${name}', bytes: Uint8Array.of(${bytes}) }`,
    );
    // What Playwright evaluates may itself use eval, until it first waits.
    const script = `import('/dist/browser/io.js').then(({ read }) => read([${files}])).then(({ data }) => [...data], ({ code, message }) => [code, message])`;
    const [strict, open] = await Promise.all([browser.newPage(), browser.newPage()]);
    await Promise.all([strict.goto(page.url()), open.goto(site.origin)]);
    expect(await strict.evaluate(script)).toEqual(['WASM_UNAVAILABLE', expect.stringMatching(/'unsafe-eval'/)]);
    expect(await open.evaluate(script)).toEqual([0, 1, 2, 3, 4, 5]);
  });

  it('loads HDF5 for a .mat file of version 7.3', async () => {
    const { bytes } = await mat73([{ name: 'x', kind: 'double', shape: [2, 2], entries: Float64Array.of(1, 2, 3, 4) }]);
    expect(await inPage(`return [...(await read({ name: 'a.mat', bytes: Uint8Array.of(${bytes}) })).data];`)).toEqual([
      1, 3, 2, 4,
    ]);
    expect(await largestScript()).toBeGreaterThan(2 ** 19);
  });

  it.each(['a.nc', 'a.h5', 'a.zarr'])('writes and reads %s', async (name) => {
    const { data, shape } = counting([4, 5, 30]);
    const found = await inPage(`
      const files = await write({ data: Uint8Array.of(${data}), shape: [${shape}] }, { name: '${name}' });
      return [...(await read(files)).data];`);
    expect(found).toEqual([...data]);
  });
});

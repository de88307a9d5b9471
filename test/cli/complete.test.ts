import { complete } from 'dtnn';
import { read, write } from 'dtnn/io';
import { createMask, psnr } from 'dtnn/metrics';
import { zipSync } from 'fflate';
import { describe, expect } from 'vitest';
import { summarise } from '../../ts/cli/terminal/summary.js';
import { sampleVideo } from '../../ts/samples/index.js';
import { AS_TERMINAL, expectRefusal, holed, mask, test, truth } from './harness.js';

const QUICK = '--method dtnn --max-iterations 12';
const quickly = (tensor, options = {}) => complete(tensor, { method: 'dtnn', maxIterations: 12, ...options });
const mapped = ({ data, shape }, change) => ({ data: data.map(change), shape });

const video = sampleVideo({ shape: [20, 24, 12] });
const deadPixels = createMask([20, 24], { rate: 0.9 });
const damaged = mapped(video, (value, position) => value * deadPixels.data[Math.floor(position / 12)]);
const maskPicture = mapped(deadPixels, (observed) => 255 * observed);

function expectMended(result) {
  expect([result.dtype, result.shape]).toEqual(['uint8', video.shape]);
  const kept = result.data.map((value, position) => value * deadPixels.data[Math.floor(position / 12)]);
  expect([...kept]).toEqual([...damaged.data]);
  expect(psnr(video, result)).toBeGreaterThan(psnr(video, damaged) + 8);
}

describe.concurrent('dtnn complete', () => {
  test('gives what the library gives, with a summary on standard error and the report on standard output', async ({
    folder,
  }) => {
    await folder.save('in.npy', holed);
    const { status, stdout, stderr } = await folder.run('complete in.npy -o out.npy --seed 3 --json');
    const expected = await complete(holed, { seed: 3 });
    expect(status).toBe(0);
    expect((await folder.load('out.npy')).data).toEqual(expected.data);
    expect(JSON.parse(stdout)).toEqual({ ...expected.report, timings: expect.any(Object) });
    expect(stderr).toContain(summarise(JSON.parse(stdout)));
  });

  test('passes settings on, reads a start from a file, and saves the model', async ({ folder }) => {
    await folder.save('in.npy', holed);
    await folder.save('start.npy', truth);
    const settings = '--atoms 9 --rho-z 50 --beta-growth 1.1 --bounds 0.2, --start start.npy';
    const files = '--save-dictionary d.npy --save-codes z.mat --save-history h.json';
    const run = await folder.run(`complete in.npy -o out.npy -q ${QUICK} ${settings} ${files}`);
    const options = { atoms: 9, rhoZ: 50, betaGrowth: 1.1, bounds: [0.2, Infinity], start: truth };
    const expected = await quickly(holed, { ...options, model: true, history: true });
    expect(run).toMatchObject({ status: 0, stdout: '', stderr: expect.not.stringContaining('Filled') });
    expect((await folder.load('out.npy')).data).toEqual(expected.data);
    expect(await folder.load('d.npy')).toMatchObject(expected.model.dictionary);
    expect(await folder.load('z.mat')).toMatchObject(expected.model.codes);
    expect(JSON.parse(folder.text('h.json'))).toEqual(expected.history);
  });

  test.for([
    'marked.npy --missing -1',
    'marked.npy --mask mask.npy',
    'marked.npy --mask gaps.npy --invert-mask',
    'both.npz --variable cube --mask-variable seen',
    'both.npz --variable cube --mask seen',
  ])('finds the gaps of %s', async (words, { folder }) => {
    await folder.save(
      'marked.npy',
      mapped(holed, (value) => (Number.isNaN(value) ? -1 : value)),
    );
    await folder.save('mask.npy', mask);
    await folder.save(
      'gaps.npy',
      mapped(mask, (observed) => 1 - observed),
    );
    folder.put('both.npz', zipSync({ 'cube.npy': folder.bytes('marked.npy'), 'seen.npy': folder.bytes('mask.npy') }));
    expect((await folder.run(`complete ${words} -o out.npy ${QUICK}`)).status).toBe(0);
    expect((await folder.load('out.npy')).data).toEqual((await quickly(holed)).data);
  });

  test('mends a folder of frames, given a mask picture that lies among them', async ({ folder }) => {
    await folder.save('frames', damaged, { format: 'png' });
    await folder.save('frames/mask.png', maskPicture);
    folder.put('frames/notes.txt', 'not a frame');
    expect((await folder.run(`complete frames --mask frames/mask.png -o mended/ ${QUICK}`)).status).toBe(0);
    expectMended(await folder.load(...folder.list().filter((name) => name.startsWith('mended/'))));
  });

  test('takes either file of an ENVI pair, and writes a pair', async ({ folder }) => {
    await folder.save('in.hdr', holed);
    const [header, data] = folder.list();
    await Promise.all([
      folder.run(`complete ${header} -o a.hdr ${QUICK}`),
      folder.run(`complete ${data} -o b.hdr ${QUICK}`),
    ]);
    for (const stem of ['a.', 'b.']) {
      const pair = folder.list().filter((name) => name.startsWith(stem));
      expect((await folder.load(...pair)).data).toEqual((await quickly(holed)).data);
    }
  });

  test('pipes Y4M through', async ({ folder }) => {
    await folder.save('mask.png', maskPicture);
    const [{ bytes: input }] = await write(damaged, { format: 'y4m' });
    const { status, output } = await folder.run(`complete - --mask mask.png -o - ${QUICK}`, { input });
    expect(status).toBe(0);
    const result = await read({ name: 'output', bytes: output });
    expect(result.format).toBe('y4m');
    expectMended(result);
  });

  test('fills a table, read by the table flags', async ({ folder }) => {
    const rows = Array.from({ length: 12 }, (_, row) => `${row + 1}/01/2024;${row % 4},5;${row === 5 ? '' : row % 4}`);
    folder.put('in.csv', ['day;a;b', ...rows, ''].join('\n'));
    const run = await folder.run('complete in.csv -o out.csv --date-order dmy --decimal , --period 4 --value a,b');
    expect(run.status).toBe(0);
    const lines = folder.text('out.csv').trim().split('\n').slice(1);
    expect(lines[5]).toMatch(/^6\/01\/2024;1,5;-?\d/);
    expect(lines.toSpliced(5, 1)).toEqual(rows.toSpliced(5, 1));
  });

  test('hints at --missing 0 where there are no gaps but many zeros', async ({ folder }) => {
    await folder.save('in.npy', damaged);
    expect(await folder.run('complete in.npy -o out.npy')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('--missing 0'),
    });
    expect(folder.bytes('out.npy')).toEqual(folder.bytes('in.npy'));
  });

  test('draws a bar that fits the terminal, and erases it', async ({ folder }) => {
    await folder.save('in.npy', holed);
    const { stderr } = await folder.run(`complete in.npy -o out.npy ${QUICK}`, { preload: AS_TERMINAL });
    const [, ...frames] = stderr.replaceAll('\x1b[K', '').split('\r');
    expect(frames.pop()).toMatch(/^Filled/);
    expect(frames[0]).toMatch(/^░+ +0% {2}preparing$/);
    expect(frames.filter((frame) => frame.length >= 60)).toEqual([]);
  });

  test.for([
    ['absent.npy', /Cannot read absent.npy: there is no such file/],
    ['cut.npy', /cut.npy.*truncated/],
    ['in.npy --mask small.npy', /mask is 3 x 3/],
    ['infinite.npy', /Infinity/],
    ['empty', /holds no PNG/],
  ])('refuses the bad data of "%s" with status 1', async ([words, message], { folder }) => {
    await folder.save('in.npy', holed);
    await folder.save('small.npy', createMask([3, 3], { rate: 0.5 }));
    await folder.save(
      'infinite.npy',
      mapped(holed, (value, position) => (position === 9 ? Infinity : value)),
    );
    folder.put('cut.npy', folder.bytes('in.npy').subarray(0, 500));
    folder.put('empty/notes.txt', 'not a frame');
    expectRefusal(await folder.run(`complete ${words} -o out.npy`), 1, message);
    expect(folder.list()).not.toContain('out.npy');
  });
});

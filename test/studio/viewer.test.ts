import { read } from 'dtnn/io';
import { createMask, psnr } from 'dtnn/metrics';
import { describe, expect, test } from 'vitest';
import { CHROMIUM } from '../browser/launch.js';
import {
  choose,
  cube,
  download,
  drawn,
  facts,
  file,
  idle,
  outcome,
  pick,
  pixel,
  run,
  text,
  useStudio,
} from './harness.js';

const VIRIDIS_GAP = [16, 18, 24];

/** The middle of an entry of the observed picture, on the screen. */
async function placeOf(page, [rows, columns], row, column) {
  await drawn(page);
  const { x, y, width, height } = await page.locator('#pane-observed .surface').boundingBox();
  return [x + ((column + 0.5) / columns) * width, y + ((row + 0.5) / rows) * height];
}

describe.skipIf(CHROMIUM.skip)('looking at data in the studio', () => {
  const openStudio = useStudio();

  test('shows the entry that is clicked, along any axis, and plays the slices', async () => {
    const page = await openStudio();
    await pick(
      page,
      await file('count.npy', { data: Float32Array.from({ length: 6 * 8 * 5 }, (_, at) => at), shape: [6, 8, 5] }),
    );
    await page.fill('#slice-index', '3');
    await page.mouse.click(...(await placeOf(page, [6, 8], 4, 7)));
    expect(await text(page, '#pane-observed .pane-reading')).toBe(String((4 * 8 + 7) * 5 + 3));
    expect(await text(page, '#tube-place')).toBe('[4, 7, :] · 5 of 5 observed');

    await choose(page, '#slice-axis', '0');
    await choose(page, '#colours', 'grey');
    await page.mouse.click(...(await placeOf(page, [8, 5], 2, 1)));
    const value = (4 * 8 + 2) * 5 + 1;
    expect(await text(page, '#pane-observed .pane-reading')).toBe(String(value));
    expect(await pixel(page, 'observed', 2, 1)).toEqual(Array(3).fill(Math.round((255 * value) / 239)));
    expect(await page.locator('#pane-observed .ticks span').allTextContents()).toEqual(['0', '120', '239']);

    await page.getByRole('button', { name: 'Play' }).click();
    await page.waitForFunction(() => document.getElementById('slice-index').value === '0');
    await page.getByRole('button', { name: 'Pause' }).click();
  });

  test('shows a colour video in its own colours, and any three bands of a cube', async () => {
    const page = await openStudio();
    const shape = [4, 4, 5, 3];
    await pick(page, await file('clip.npy', { data: Uint8Array.from({ length: 240 }, (_, at) => at), shape }));
    await page.fill('#slice-index', '4');
    expect(await pixel(page, 'observed', 1, 2)).toEqual([102, 103, 104]);

    // Pure red, as video has it: brightness and two chromas.
    const planes = [81, 90, 240].flatMap((level) => Array(16).fill(level));
    await pick(page, { name: 'red.y4m', bytes: [...Buffer.from('YUV4MPEG2 W4 H4 F25:1 C444\nFRAME\n'), ...planes] });
    expect(await pixel(page, 'observed', 1, 2)).toEqual([255, 0, 0]);

    // Band b is bright in column b alone.
    const data = Float32Array.from({ length: 2 * 6 * 6 }, (_, at) => Number(Math.floor(at / 6) % 6 === at % 6));
    await pick(page, await file('bands.npy', { data, shape: [2, 6, 6] }));
    await choose(page, '#colours', 'bands');
    for (const [channel, band] of Object.entries({ red: '0', green: '5', blue: '5' }))
      await page.fill(`#${channel}-band`, band);
    expect([await pixel(page, 'observed', 0, 0), await pixel(page, 'observed', 1, 5)]).toEqual([
      [255, 0, 0],
      [0, 255, 255],
    ]);
  });

  test('paints gaps, fills those alone, and restores them', async () => {
    const page = await openStudio();
    const truth = cube();
    await pick(page, await file('cube.npy', truth));
    await page.getByLabel('Paint gaps').check();
    await page.fill('#brush-size', '1');
    await page.fill('#slice-index', '5');
    await page.mouse.move(...(await placeOf(page, truth.shape, 3, 2)));
    await page.mouse.down();
    await page.mouse.move(...(await placeOf(page, truth.shape, 3, 11)));
    await page.mouse.up();
    expect(await text(page, '#removed')).toMatch(/^10 removed/);
    expect(await pixel(page, 'observed', 3, 6)).toEqual(VIRIDIS_GAP);

    await run(page);
    const { data } = await read(await download(page));
    const changed = [...data.keys()].filter((at) => data[at] !== truth.data[at]);
    expect(changed).toEqual(Array.from({ length: 10 }, (_, step) => (3 * 20 + 2 + step) * 12 + 5));

    await page.getByRole('radio', { name: 'Restore' }).check();
    await page.mouse.click(...(await placeOf(page, truth.shape, 3, 6)));
    expect(await text(page, '#removed')).toMatch(/^9 removed/);
    expect(await page.isVisible('#result')).toBe(false);
  });

  test("scores each method on the same pattern, and shows DTNN's curves and dictionary", async () => {
    const page = await openStudio();
    const truth = cube([16, 16, 8]);
    await pick(page, await file('cube.npy', truth));
    await choose(page, '#pattern', 'stripes');
    await page.fill('#rate', '25');
    await idle(page);
    await page.click('summary');
    await choose(page, '#method', 'dtnn');
    await page.fill('[name=maxIterations]', '15');
    await page.fill('[name=rank]', '3');
    await run(page);

    const result = await read(await download(page));
    const kept = createMask(truth.shape, { pattern: 'stripes', rate: 0.75 }).data;
    expect(Uint8Array.from(result.data, (value, at) => value === truth.data[at])).toEqual(kept);
    expect((await facts(page, '#figures')).PSNR).toBe(`${psnr(truth, result).toFixed(2)} dB`);
    expect(await page.locator('.pane:visible .pane-title').allTextContents()).toEqual([
      'Observed',
      'Completed',
      'Truth',
      'Error',
    ]);
    expect(await page.locator('#convergence .legend > span:visible').allTextContents()).toEqual([
      'Objective',
      'Estimate',
      'Dictionary',
      'Codes',
    ]);
    expect(await page.$eval('#dictionary-picture', ({ height, width }) => [height, width])).toEqual([8, 40]);

    const others = ['halrtc', 'tnn', 'dctnn', 'ftnn', 'bcpf', 'trlrf'];
    for (const method of others) {
      await choose(page, '#method', method);
      await run(page);
    }
    const titles = await page.locator('#runs tbody th').allTextContents();
    expect(titles.map((title) => title.split(',')[0].toLowerCase())).toEqual(['dtnn', ...others]);
    expect(await page.isVisible('#dictionary')).toBe(false);
  });

  test('goes from a sample to a download by keyboard alone', async () => {
    const page = await openStudio();
    const { keyboard } = page;
    const tabTo = async (selector) => {
      for (
        let presses = 0;
        !(await page.evaluate((wanted) => document.activeElement.matches(wanted), selector));
        presses++
      ) {
        expect(presses, `Tab reaches ${selector}`).toBeLessThan(40);
        await keyboard.press('Tab');
      }
    };
    await page.waitForSelector('.sample');
    await tabTo('.sample:last-child');
    await keyboard.press('Enter');
    await page.waitForSelector('#restore');
    await tabTo('#restore');
    await keyboard.press('Enter');
    await tabTo('[name=effort]');
    await keyboard.press('ArrowLeft');
    await tabTo('[name=tool]');
    await keyboard.press('ArrowRight');
    await tabTo('#brush-size');
    await keyboard.press('Home');
    await tabTo('.surface');
    for (const key of ['Space', 'ArrowDown', 'Space', 'PageDown', 'Enter']) await keyboard.press(key);
    expect(await text(page, '#removed')).toMatch(/^3 removed/);

    await tabTo('#run');
    await keyboard.press('Enter');
    expect(await outcome(page)).toBe('Done.');
    expect(await text(page, '#result-summary')).toMatch(/^Auto, fast · 3 filled/);
    await tabTo('#download');
    expect((await download(page, () => keyboard.press('Enter'))).name).toBe('sample-traffic-completed.npy');
  });

  test('fits a phone, and follows the theme until another is chosen', async () => {
    const page = await openStudio({ viewport: { width: 320, height: 640 }, colorScheme: 'dark' });
    const look = () =>
      page.evaluate(() => ({
        width: document.documentElement.scrollWidth,
        scheme: getComputedStyle(document.body).colorScheme,
      }));
    await pick(page, await file(`${'long'.repeat(40)}.npy`, cube()));
    await choose(page, '#pattern', 'random');
    await run(page);
    await choose(page, '#method', 'dtnn');
    await run(page);
    await drawn(page);
    expect(await look()).toEqual({ width: 320, scheme: 'dark' });
    await page.getByRole('button', { name: 'Use the light theme' }).click();
    await page.reload();
    expect(await look()).toEqual({ width: 320, scheme: 'light' });
  });
});

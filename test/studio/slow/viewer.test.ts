import { read } from 'dtnn/io';
import { createMask, psnr } from 'dtnn/metrics';
import { describe, expect, test } from 'vitest';
import { CHROMIUM } from '../../browser/launch.js';
import {
  choose,
  cube,
  chooseSegment,
  download,
  drag,
  placeOf,
  unfold,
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
} from '../harness.js';

describe.skipIf(CHROMIUM.skip)('looking at data in the studio', () => {
  const openStudio = useStudio();

  test('shows the entry that is clicked, along any axis, and plays the slices', async () => {
    const page = await openStudio();
    await pick(
      page,
      await file('count.npy', { data: Float32Array.from({ length: 6 * 8 * 5 }, (_, at) => at), shape: [6, 8, 5] }),
    );
    await page.fill('#slice-index', '3');
    await page.mouse.click(...(await placeOf(page, 4, 7)));
    expect(await text(page, '#reading')).toBe(String((4 * 8 + 7) * 5 + 3));
    expect(await text(page, '#point-place')).toBe('[4, 7, :] · 5 of 5 observed');

    await choose(page, '#slice-axis', '0');
    await choose(page, '#colours', 'grey');
    await page.mouse.click(...(await placeOf(page, 2, 1)));
    const value = (4 * 8 + 2) * 5 + 1;
    expect(await text(page, '#reading')).toBe(String(value));
    expect(await pixel(page, 'before', 2, 1)).toEqual(Array(3).fill(Math.round((255 * value) / 239)));
    expect(await page.locator('#scale-ticks span').allTextContents()).toEqual(['0', '120', '239']);

    await page.getByRole('button', { name: 'Play' }).click();
    await page.waitForFunction(() => document.getElementById('slice-index').value === '0');
    await page.getByRole('button', { name: 'Pause' }).click();
  });

  test('shows a colour video in its own colours, and any three bands of a cube', async () => {
    const page = await openStudio();
    const shape = [4, 4, 5, 3];
    await pick(page, await file('clip.npy', { data: Uint8Array.from({ length: 240 }, (_, at) => at), shape }));
    await page.fill('#slice-index', '4');
    expect(await pixel(page, 'before', 1, 2)).toEqual([102, 103, 104]);

    // Pure red, as video has it: brightness and two chromas.
    const planes = [81, 90, 240].flatMap((level) => Array(16).fill(level));
    await pick(page, { name: 'red.y4m', bytes: [...Buffer.from('YUV4MPEG2 W4 H4 F25:1 C444\nFRAME\n'), ...planes] });
    expect(await pixel(page, 'before', 1, 2)).toEqual([255, 0, 0]);

    // Band b is bright in column b alone.
    const data = Float32Array.from({ length: 2 * 6 * 6 }, (_, at) => Number(Math.floor(at / 6) % 6 === at % 6));
    await pick(page, await file('bands.npy', { data, shape: [2, 6, 6] }));
    await choose(page, '#colours', 'bands');
    for (const [channel, band] of Object.entries({ red: '0', green: '5', blue: '5' }))
      await page.fill(`#${channel}-band`, band);
    expect([await pixel(page, 'before', 0, 0), await pixel(page, 'before', 1, 5)]).toEqual([
      [255, 0, 0],
      [0, 255, 255],
    ]);
  });

  test('shows a scan in its anatomical orientation, with its proportions and a contrast control', async () => {
    const page = await openStudio();
    // Voxels of 1 x 2 x 1 mm, stored from right to left. The bright one is the most right, anterior and superior.
    const shape = [4, 3, 5];
    const scan = await file('scan.nii', {
      data: new Float32Array(60)
        .fill(40)
        .with(2 * 5 + 4, 100)
        .with(59, 0),
      shape,
    });
    const header = new DataView(scan.bytes.buffer);
    header.setInt16(254, 1, true);
    [-1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1, 0].forEach((value, at) => header.setFloat32(280 + 4 * at, value, true));
    await pick(page, scan);
    await page.fill('#slice-index', '4');
    expect(await pixel(page, 'before', 0, 3)).toEqual([255, 255, 255]);
    expect(await text(page, '#bearings')).toBe('LRPA');
    const { width, height } = await page.locator('#before').boundingBox();
    expect(width / height).toBeCloseTo(4 / 6, 2);

    await choose(page, '#slice-axis', { label: 'Sagittal (4)' });
    await page.fill('#slice-index', '0');
    expect(await pixel(page, 'before', 0, 2)).toEqual([255, 255, 255]);
    expect(await text(page, '#bearings')).toBe('PAIS');
    expect(await pixel(page, 'before', 2, 1)).toEqual([102, 102, 102]);
    await page.fill('#contrast', '1');
    expect(await pixel(page, 'before', 2, 1)).toEqual([0, 0, 0]);
  });

  test('hides what is painted in a test, scores it, and leaves no trace of it afterwards', async () => {
    const page = await openStudio();
    const truth = cube();
    await pick(page, await file('cube.npy', truth));
    await chooseSegment(page, 'Test the method');
    await chooseSegment(page, 'Brush');
    await page.fill('#brush-size', '1');
    await page.fill('#slice-index', '5');
    await drag(page, [3, 2], [3, 11]);
    expect(await text(page, '#tally')).toMatch(/^10 values hidden/);

    await run(page);
    const { data } = await read(await download(page));
    const changed = [...data.keys()].filter((at) => data[at] !== truth.data[at]);
    expect(changed).toEqual(Array.from({ length: 10 }, (_, step) => (3 * 20 + 2 + step) * 12 + 5));
    const error = Math.hypot(...changed.map((at) => data[at] - truth.data[at])) / Math.sqrt(10);
    expect(await text(page, '#errors')).toContain(`came back off by about ${Number(error.toPrecision(3))} (`);

    await chooseSegment(page, 'Fill the gaps');
    expect([await text(page, '#tally'), await page.isVisible('#result')]).toEqual(['', false]);
  });

  test("scores each method on the same pattern, and shows DTNN's curves and dictionary", async () => {
    const page = await openStudio();
    const truth = cube([16, 16, 8]);
    await pick(page, await file('cube.npy', truth));
    await chooseSegment(page, 'Test the method');
    await choose(page, '#pattern', 'stripes');
    await page.fill('#rate', '25');
    await idle(page);
    await unfold(page, '#more-options');
    await choose(page, '#method', 'dtnn');
    await page.fill('[name=maxIterations]', '15');
    await page.fill('[name=rank]', '3');
    await run(page);

    const result = await read(await download(page));
    const kept = createMask(truth.shape, { pattern: 'stripes', rate: 0.75 }).data;
    expect(Uint8Array.from(result.data, (value, at) => value === truth.data[at])).toEqual(kept);
    expect((await facts(page, '#figures')).PSNR).toBe(`${psnr(truth, result).toFixed(2)} dB`);
    expect(await page.locator('#layers label:visible').allInnerTexts()).toEqual(['Result', 'Truth', 'Error', 'Gaps']);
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
    await tabTo('.sample');
    await keyboard.press('Enter');
    await page.waitForSelector('#clear');
    await idle(page);
    await keyboard.press('Control+z');
    await tabTo('[name=effort]');
    await keyboard.press('ArrowLeft');
    await tabTo('#live');
    await keyboard.press('Space');
    await tabTo('#brush-size');
    await keyboard.press('Home');
    await tabTo('#surface');
    for (const key of ['Space', 'ArrowDown', 'Enter']) await keyboard.press(key);
    expect(await text(page, '#tally')).toMatch(/^2 pixels marked/);
    await tabTo('[name=tool]');
    await keyboard.press('ArrowRight');
    await tabTo('#surface');
    for (const key of ['ArrowDown', 'Space', 'ArrowDown', 'Shift+ArrowLeft', 'Space']) await keyboard.press(key);
    expect(await text(page, '#tally')).toMatch(/^24 pixels marked/);

    await tabTo('#run');
    await keyboard.press('Enter');
    expect(await outcome(page)).toBe('Done.');
    expect(await text(page, '#result-summary')).toMatch(/^24 pixels mended/);
    expect(await text(page, '#how')).toMatch(/^Auto, fast/);
    await tabTo('#download');
    expect((await download(page, () => keyboard.press('Enter'))).name).toBe('sample-photo-completed.png');
  });

  test('paints with one finger, and zooms with two without leaving a mark', async () => {
    const page = await openStudio({ viewport: { width: 390, height: 760 }, hasTouch: true, isMobile: true });
    await pick(page, await file('photo.png', { data: new Uint8Array(40 * 40).fill(99), shape: [40, 40] }));
    await page.fill('#brush-size', '1');
    const screen = await page.context().newCDPSession(page);
    const touch = async (type, ...pixels) => {
      const places = await Promise.all(pixels.map((point) => placeOf(page, ...point)));
      await screen.send('Input.dispatchTouchEvent', { type, touchPoints: places.map(([x, y], id) => ({ x, y, id })) });
    };
    await touch('touchStart', [5, 5]);
    await touch('touchMove', [5, 14]);
    await touch('touchEnd');
    await expect.poll(() => text(page, '#tally')).toMatch(/^10 pixels marked/);

    await touch('touchStart', [20, 15]);
    await touch('touchStart', [20, 15], [20, 25]);
    await touch('touchMove', [20, 10], [20, 30]);
    await touch('touchEnd');
    await expect.poll(() => text(page, '#zoom-fit')).toBe('2.0×');
    expect(await text(page, '#tally')).toMatch(/^10 pixels marked/);
  });

  test('fits a phone, and follows the theme until another is chosen', async () => {
    const page = await openStudio({ viewport: { width: 320, height: 640 }, colorScheme: 'dark' });
    const look = () =>
      page.evaluate(() => ({
        width: document.documentElement.scrollWidth,
        scheme: getComputedStyle(document.body).colorScheme,
      }));
    await pick(page, await file(`${'long'.repeat(40)}.npy`, cube()));
    await chooseSegment(page, 'Test the method');
    await choose(page, '#pattern', 'random');
    await run(page);
    await unfold(page, '#more-options');
    await choose(page, '#method', 'dtnn');
    await run(page);
    await drawn(page);
    expect(await look()).toEqual({ width: 320, scheme: 'dark' });
    const [picture, name] = await Promise.all(['#surface', '#source-name'].map((id) => page.locator(id).boundingBox()));
    expect(picture.y).toBeLessThan(name.y);
    await page.getByRole('button', { name: 'Use the light theme' }).click();
    await page.reload();
    await idle(page);
    expect(await look()).toEqual({ width: 320, scheme: 'light' });
  });
});

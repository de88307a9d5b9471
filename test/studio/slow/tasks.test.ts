// Each of the studio's tasks, from opening a file to downloading the result, with the host gone.
import { gzipSync } from 'node:zlib';
import { read } from 'dtnn/io';
import { describe, expect, test } from 'vitest';
import { samplePhoto, sampleWeather } from '../../../ts/samples/index.js';
import { CHROMIUM } from '../../browser/launch.js';
import { texture } from '../../support/scenes.js';
import { tensorOf } from '../../support/tensors.js';
import { bytesOfVideo, FFMPEG, framesOf, pannedScene, probe, rmse } from '../clips.js';
import {
  choose,
  chooseSegment,
  download,
  drag,
  drawn,
  file,
  idle,
  openOffline,
  pick,
  pixel,
  placeOf,
  run,
  text,
  useStudio,
} from '../harness.js';

const within = (index, first, last) => index >= first && index <= last;

/** The same PNG, with an Exif block that says to turn it clockwise for showing. */
function turnedClockwise({ name, bytes }) {
  const body = Buffer.from('eXIfMM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0', 'latin1');
  const chunk = Buffer.alloc(body.length + 8);
  chunk.writeUInt32BE(body.length - 4);
  body.copy(chunk, 4);
  chunk.writeUInt32BE(crc32(body), body.length + 4);
  return { name, bytes: Buffer.concat([bytes.subarray(0, 33), chunk, bytes.subarray(33)]) };
}

/** A gzip stream ends with the CRC of its content, and then its length. */
const crc32 = (bytes) => gzipSync(bytes).readUInt32LE(gzipSync(bytes).length - 8);

describe.skipIf(CHROMIUM.skip)('offline in the studio, a user', () => {
  const openStudio = useStudio();

  test('mends a photo that was taken on its side, and goes on painting after a run', async () => {
    const [height, width] = [48, 64];
    const clean = samplePhoto({ size: [height, width] });
    // As stored: a scratch along row 10, and a blot. Turned clockwise, (row, column) is shown at (column, 47 - row).
    const regions = {
      scratch: (row, column) => row === 10 && within(column, 8, 40),
      blot: (row, column) => within(row, 38, 41) && within(column, 50, 54),
    };
    const entriesOf = (holds) =>
      [...clean.data.keys()].filter((at) => holds(Math.floor(at / 3 / width), Math.floor(at / 3) % width));
    const [scratch, blot] = Object.values(regions).map(entriesOf);
    const damaged = { ...clean, data: clean.data.slice() };
    for (const at of [...scratch, ...blot]) damaged.data[at] = at % 3 === 1 ? 255 : 0;
    const changedIn = ({ data }) => [...data.keys()].filter((at) => data[at] !== damaged.data[at]);

    const page = await openOffline(openStudio);
    await pick(page, turnedClockwise(await file('photo.png', damaged)));
    expect(await text(page, '#source-size')).toBe('48 × 64 pixels');
    expect(await pixel(page, 'before', 20, 37)).toEqual([0, 255, 0]);

    await page.uncheck('#live');
    await chooseSegment(page, 'Least error');
    await page.fill('#brush-size', '1');
    await drag(page, [8, 37], [40, 37]);
    await drag(page, [2, 2], [2, 6]);
    await page.keyboard.press('Control+z');
    await page.click('#undo');
    await page.click('#redo');
    expect(await text(page, '#tally')).toMatch(/^33 pixels marked/);
    const opacity = await page.$eval('#marks', (canvas) => canvas.getContext('2d').getImageData(37, 20, 1, 1).data[3]);
    expect(within(opacity, 60, 160)).toBe(true);

    await run(page);
    expect(await page.innerText('#workspace')).not.toMatch(/truth|true error|PSNR|tube|steered/i);
    const first = await read(await download(page));
    expect(changedIn(first)).toEqual(scratch);
    expect(await pixel(page, 'before', 20, 37)).toEqual([0, 255, 0]);
    expect(await pixel(page, 'after', 20, 37)).toEqual([...first.data.subarray(3 * (10 * width + 20)).slice(0, 3)]);
    await page.hover('#divider');
    await page.mouse.down();
    await page.mouse.move(0, 300);
    await page.mouse.up();
    expect(await page.getAttribute('#divider', 'aria-valuenow')).toBe('0');

    await chooseSegment(page, 'Rectangle');
    await drag(page, [50, 9], [54, 6]);
    expect([await text(page, '#run-status'), await page.isEnabled('#download')]).toEqual([
      'The marks have changed.',
      false,
    ]);
    await run(page);
    const saved = await download(page);
    const mended = await read(saved);
    expect([saved.name, mended.shape, mended.directions[0].towards]).toEqual([
      'photo-completed.png',
      clean.shape,
      'left',
    ]);
    expect(changedIn(mended)).toEqual([...scratch, ...blot]);
    expect(rmse(mended.data, clean.data, [...scratch, ...blot])).toBeLessThan(12);

    // Zoomed in, the pointer is still over the same pixel.
    await chooseSegment(page, 'Eraser');
    await page.mouse.move(...(await placeOf(page, 20, 37)));
    await page.mouse.wheel(0, -600);
    await expect.poll(() => text(page, '#zoom-fit')).toBe('4.0×');
    await page.mouse.down();
    await page.mouse.up();
    await page.click('#zoom-fit');
    expect(await pixel(page, 'after', 20, 37)).toEqual([0, 255, 0]);
  });

  test('takes objects off a cut-out as the strokes end, tries another, and undoes one', async () => {
    const [scene, shape] = [texture(1, 2), [80, 160, 3]];
    const isObject = ([row, column], left) => within(row, 30, 45) && within(column, left, left + 15);
    const photo = tensorOf(shape, (index) => {
      if (index[1] < 8) return NaN;
      return index[2] < 2 ? scene(index[0], index[1]) : 255 * (isObject(index, 30) || isObject(index, 130));
    });
    const page = await openOffline(openStudio);
    await pick(page, await file('photo.webp', photo, { dtype: 'uint8' }));
    expect(await text(page, '#run-status')).toBe('Paint over the damage first.');
    const saved = async (count) => {
      await expect.poll(() => text(page, '#result-summary'), { timeout: 30_000 }).toMatch(`${count} pixels mended`);
      await page.getByRole('button', { name: 'Try another' }).waitFor();
      return (await read(await download(page))).data;
    };
    const bluesOf = (data) => data.filter((value, at) => at % 3 === 2 && value > 3).length;

    await chooseSegment(page, 'Rectangle');
    await drag(page, [30, 30], [45, 45]);
    await drag(page, [30, 130], [45, 145]);
    const both = await saved(512);
    expect([bluesOf(both), both.filter(Number.isNaN).length]).toEqual([0, 80 * 8 * 3]);
    await page.click('#run');
    await expect.poll(() => text(page, '#how'), { timeout: 30_000 }).toMatch(/realistic, seed 1/);
    const other = await saved(512);
    expect([bluesOf(other), other.some((value, at) => Math.abs(value - both[at]) > 3)]).toEqual([0, true]);
    await page.click('#undo');
    expect(bluesOf(await saved(256))).toBe(256);
  });

  test.skipIf(FFMPEG.skip)('takes a logo off a clip, and gets a video with the same timing and sound', async () => {
    const clean = pannedScene();
    const logo = clean.entriesIn([8, 15], [20, 31]);
    const input = bytesOfVideo('clip.webm', clean.spoiled(logo), [
      '-c:v',
      'libvpx-vp9',
      '-crf',
      '4',
      '-b:v',
      '0',
      '-c:a',
      'libopus',
    ]);
    const page = await openOffline(openStudio);
    await pick(page, input);
    expect(await text(page, '#source-size')).toBe('64 × 48 pixels, 8 frames');
    await page.fill('#slice-index', '7');
    expect(await text(page, '#transport .slider-value')).toBe('8 / 8');
    await chooseSegment(page, 'Rectangle');
    await drag(page, [6, 18], [17, 33]);
    await chooseSegment(page, 'Fast');
    await run(page);

    const saved = await download(page);
    expect(saved.name).toBe('clip-completed.webm');
    expect(probe(saved)).toEqual(probe(input));
    const [before, after] = [input, saved].map(framesOf);
    expect(rmse(before, clean.data, logo)).toBeGreaterThan(100);
    expect(rmse(after, clean.data, logo)).toBeLessThan(20);
    expect(rmse(after, before, clean.entriesIn([20, 47], [0, 63]))).toBeLessThan(4);
  });

  test('fills a table, with a kind and a longest gap of their own', async () => {
    const full = sampleWeather({ days: 8 })
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    const outage = full.flatMap((cells, row) => (within(row, 100, 130) && cells[2] === '' ? [row] : []));
    const page = await openOffline(openStudio);
    await pick(page, { name: 'weather.csv', bytes: Buffer.from(full.join('\n')) });
    await drawn(page);
    expect(await page.locator('.column h3').allTextContents()).toEqual(full[0].slice(1));

    await chooseSegment(page, 'Columns');
    await page.getByLabel('What to do with pressure').selectOption('count');
    await idle(page);
    await chooseSegment(page, 'Lines');
    await page.getByLabel('Longest gap to fill').fill('13h');
    await run(page);
    const cellsOf = async () =>
      (await download(page)).bytes
        .toString()
        .trim()
        .split('\n')
        .map((line) => line.split(','));
    const filled = await cellsOf();
    const gaps = full.flatMap((cells, row) => cells.flatMap((cell, column) => (cell === '' ? [[row, column]] : [])));
    expect(filled.map((cells, row) => cells.map((cell, column) => (full[row][column] === '' ? '' : cell)))).toEqual(
      full,
    );
    expect(outage.length).toBeGreaterThan(13);
    expect(gaps.filter(([row, column]) => filled[row][column] === '')).toEqual(outage.map((row) => [row, 2]));
    const estimates = (wanted) =>
      gaps.filter(([, column]) => column === wanted).map(([row]) => Number(filled[row][wanted]));
    expect(estimates(3).every((value) => Number.isInteger(value) && within(value, 1000, 1030))).toBe(true);
    // The temperature's outage is a part of a daily wave, which the humidity mirrors.
    const warm = gaps.filter(([, column]) => column === 1).map(([row]) => row);
    const truth = sampleWeather({ days: 8, complete: true })
      .split('\n')
      .map((line) => Number(line.split(',')[1]));
    expect(
      rmse(
        filled.map((cells) => Number(cells[1])),
        truth,
        warm,
      ),
    ).toBeLessThan(1.5);

    const summaries = await page.locator('.column .summary').allTextContents();
    expect(summaries[0]).toMatch(
      new RegExp(`^${warm.length} filled · 1 suspect · A fill is likely to be off by about [\\d.]+, against`),
    );
    expect(summaries[1]).toContain(`${outage.length} left empty`);
    await choose(page, '#save-format', 'lower');
    const lower = await cellsOf();
    expect(warm.every((row) => Number(lower[row][1]) < Number(filled[row][1]))).toBe(true);

    // Dragging across a plot zooms them all, here to the second day.
    const { x, y, width } = await page.locator('.column .u-over').first().boundingBox();
    await page.mouse.move(x + width / 8, y + 20);
    await page.mouse.down();
    await page.mouse.move(x + width / 4, y + 20, { steps: 3 });
    await page.mouse.up();
    await page.mouse.move(x + width / 2, y + 20);
    await expect.poll(() => text(page, '.column:nth-child(3) .hovered')).toBe(`2024-05-02 12:00: ${full[37][3]}`);

    await chooseSegment(page, 'Rows');
    await page.getByLabel('Only rows with gaps').check();
    await drawn(page);
    const marked = gaps.map(([row, column]) => filled[row][column]).filter(Boolean);
    expect((await page.locator('#rows td.filled').allTextContents()).map(Number)).toEqual(marked.map(Number));
    expect(await page.locator('#rows td.suspect').allTextContents()).toContain(full[120][1]);
  });
});

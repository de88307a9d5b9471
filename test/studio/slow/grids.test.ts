import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { read, write } from 'dtnn/io';
import { unzipSync } from 'fflate';
import { describe, expect, onTestFinished, test } from 'vitest';
import { sampleSea } from '../../../ts/samples/index.js';
import { CHROMIUM } from '../../browser/launch.js';
import { chooseSegment, download, file, idle, openOffline, pick, placeOf, run, text, useStudio } from '../harness.js';

describe.skipIf(CHROMIUM.skip)('grids in the studio', () => {
  const openStudio = useStudio();
  const sea = sampleSea({ shape: [10, 24, 32] });
  const area = 24 * 32;
  const isLand = (at) => Array.from({ length: 10 }, (_, day) => sea.data[day * area + (at % area)]).every(Number.isNaN);

  async function seaAs(name) {
    const plain = await read(await file('sea.npy', sea));
    return write(sea, { name, like: { ...plain, axes: ['time', 'lat', 'lon'].map((axis) => ({ name: axis })) } });
  }

  function expectSeaFilled({ data }) {
    expect(data.map(Number.isNaN)).toEqual(data.map((_, at) => isLand(at)));
    expect(data.map((value, at) => (Number.isNaN(sea.data[at]) ? NaN : value))).toEqual(sea.data);
    expect(data.every((value) => !(value < 12 || value > 25))).toBe(true);
  }

  test('a NetCDF file is filled with its land left empty, and has a map of the uncertainty', async () => {
    const page = await openOffline(openStudio);
    await pick(page, await seaAs('sea.nc'));
    await page.getByLabel('Leave land empty').check();
    await run(page);
    expectSeaFilled(await read(await download(page)));

    await chooseSegment(page, 'Uncertainty');
    await page.fill('#slice-index', '0');
    const readingAt = async (wanted) => {
      const at = sea.data.findIndex(wanted);
      await page.mouse.click(...(await placeOf(page, Math.floor(at / 32), at % 32)));
      return text(page, '#reading');
    };
    expect(await readingAt((value) => !Number.isNaN(value))).toBe('0');
    expect(await readingAt((_, at) => isLand(at))).toBe('empty');
    expect(Number(await readingAt((value, at) => Number.isNaN(value) && !isLand(at)))).toBeGreaterThan(0);
  });

  test('a Zarr store opens from its folder, and comes back in an archive', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'dtnn-studio-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    for (const { name, bytes } of await seaAs('sea.zarr')) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), bytes);
    }
    const page = await openStudio();
    await page.setInputFiles('#folder', join(folder, 'sea.zarr'));
    await page.getByText('sea.zarr', { exact: true }).waitFor();
    await idle(page);
    await page.getByLabel('Leave land empty').check();
    await run(page);
    const saved = await download(page);
    expect(saved.name).toBe('sea-completed.zip');
    expectSeaFilled(await read(Object.entries(unzipSync(saved.bytes)).map(([name, bytes]) => ({ name, bytes }))));
  });
});

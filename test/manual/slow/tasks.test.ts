// The commands that open the pages on tables, pictures and maps.
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect } from 'vitest';
import { test } from '../../cli/harness.js';
import { FFMPEG } from '../../studio/clips.js';
import { runCommands, TASKS } from '../examples.js';
import { FRAMES, greyFrames, INPUTS, load, numbersOf } from '../inputs.js';
import { rmse, where } from '../scores.js';

test('the photo loses its scratches, and keeps every other pixel', async ({ folder: { root } }) => {
  const truth = await INPUTS.photo(root);
  await runCommands(TASKS.photo, root);
  const [before, after, mask] = await Promise.all(
    ['photo.png', 'mended.png', 'scratches.png'].map(async (name) => (await load(root, name)).data),
  );
  const isMasked = (at) => mask[Math.floor(at / 3)] === 0;
  expect(where(after, (value, at) => value !== before[at] && !isMasked(at))).toEqual([]);
  const masked = where(after, (_, at) => isMasked(at));
  expect(rmse(after, truth, masked)).toBeLessThan(rmse(before, truth, masked) / 10);
});

test.skipIf(FFMPEG.skip)('the video loses its logo', async ({ folder: { root } }) => {
  const scene = await INPUTS.video(root);
  await runCommands(TASKS.video, root);
  const [before, after] = ['clip.mp4', 'mended.mp4'].map((name) => greyFrames(root, name));
  const { data: mask } = await load(root, 'logo.png');
  const truth = scene.map((_, at) => scene[(at % mask.length) * FRAMES + Math.floor(at / mask.length)]);
  const [masked, others] = [0, 255].map((level) => where(truth, (_, at) => mask[at % mask.length] === level));
  expect(after.length).toBe(before.length);
  expect(rmse(after, truth, masked)).toBeLessThan(rmse(before, truth, masked) / 4);
  expect(rmse(after, before, others)).toBeLessThan(3);
});

test('the table is filled but for its longest gap, between bounds that hold most of the truth', async ({ folder }) => {
  const truth = numbersOf(INPUTS.table(folder.root)).flat();
  expect(await runCommands(TASKS.table, folder.root)).toMatch(/^ *pressure +\w+.* \d/m);
  const [before, after, low, high] = ['weather', 'filled', 'low', 'high'].map((name) =>
    numbersOf(folder.text(`${name}.csv`)).flat(),
  );
  expect(after.map((value, at) => (Number.isNaN(before[at]) ? NaN : value))).toEqual(before);
  // The humidity, the second of four columns, is out for 40 hours.
  const empty = where(after, Number.isNaN);
  expect(empty).toEqual(Array.from({ length: 40 }, (_, hour) => 4 * (278 + hour) + 1));
  const filled = where(before, (value, at) => Number.isNaN(value) && !empty.includes(at));
  expect(rmse(after, truth, filled)).toBeLessThan(1.5);
  expect(filled.filter((at) => low[at] <= truth[at] && truth[at] <= high[at]).length).toBeGreaterThan(
    0.75 * filled.length,
  );
});

test('the maps lose their clouds, and their land stays empty', async ({ folder: { root } }) => {
  INPUTS.sea(root);
  await runCommands(TASKS.sea, root);
  const [before, after] = await Promise.all(
    ['sst.nc', 'filled.nc'].map((name) => load(root, name, { variable: 'sst' })),
  );
  const places = before.shape[1] * before.shape[2];
  const sea = new Set(where(before.data, Number.isFinite).map((at) => at % places));
  expect(sea.size).toBeLessThan(places);
  expect(where(after.data, (value, at) => Number.isFinite(value) !== sea.has(at % places))).toEqual([]);
  expect(where(before.data, (value, at) => Number.isFinite(value) && value !== after.data[at])).toEqual([]);
  // The sea changes slowly, so a filled value is near the one that was seen a day earlier.
  const earlier = after.data.map((_, at) => before.data[at - places]);
  const filled = where(before.data, (value, at) => Number.isNaN(value) && Number.isFinite(earlier[at]));
  expect(rmse(after.data, earlier, filled)).toBeLessThan(0.3);
  expect(after.axes).toEqual(before.axes);
});

const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';
const GDAL = `import json, sys
from osgeo import gdal
maps = [gdal.Open(path) for path in sys.argv[1:]]
print(json.dumps([[m.GetGeoTransform(), m.GetSpatialRef().GetName(), m.ReadAsArray().ravel().tolist()] for m in maps]))`;

test.skipIf(spawnSync(PYTHON, ['-c', 'import osgeo']).status !== 0)(
  'the scenes lose their clouds, and GDAL finds them in their place',
  async ({ folder }) => {
    const truth = await INPUTS.scenes(folder.root);
    await runCommands(TASKS.scenes, folder.root);
    const names = Object.keys(truth);
    expect(readdirSync(folder.path('filled')).sort()).toEqual(names.toSorted());
    const inGdal = (...paths) => JSON.parse(String(execFileSync(PYTHON, ['-c', GDAL, ...paths], { cwd: folder.root })));
    const [before, after, marks] = ['scenes', 'filled', 'flags'].map((each) =>
      inGdal(...names.map((name) => `${each}/${name}`)),
    );
    const [stack] = inGdal('stack.nc');
    for (const [transform, system] of [...after, ...marks, stack]) {
      expect([transform, system]).toEqual([[500000, 10, 0, 4000000, 0, -10], expect.stringMatching(/UTM.zone.33N/i)]);
    }
    const [cloudy, filled, marked] = [before, after, marks].map((maps) => maps.flatMap(([, , values]) => values));
    const clouds = where(cloudy, (value) => value === 9000);
    expect([where(marked, Boolean), where(filled, (value, at) => value !== cloudy[at])]).toEqual([clouds, clouds]);
    expect(stack[2]).toEqual(filled);
    // The fields grow by about 30 a day, so that is half a day. Their steps are from 2 to 8 days.
    expect(rmse(filled, Object.values(truth).flat(), clouds)).toBeLessThan(15);
  },
);

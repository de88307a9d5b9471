import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { compileFunction } from 'node:vm';
import * as dtnn from 'dtnn';
import { build, transform } from 'esbuild';
import { expect, onTestFinished } from 'vitest';
import { CHROMIUM } from '../browser/launch.js';
import { serveRepository } from '../browser/site.js';
import { test } from '../cli/harness.js';
import { FFMPEG, rmse } from '../studio/clips.js';
import { generator, series } from '../support/series.js';
import { FRAMES, greyFrames, INPUTS, load, numbersOf } from './inputs.js';
import { RECIPES, runRecipe, TITLES } from './recipes.js';

const PLOT = 'Plot a filled series';
const POOLING = 'Pool a regression over draws';
const WEB_APP = 'Fill a file in a web app';

const where = (values, holds) => [...values.keys()].filter((at) => holds(values[at], at));

async function bundle(ts) {
  const { outputFiles, warnings } = await build({
    stdin: { contents: ts, loader: 'ts', resolveDir: '.' },
    // Without this, the paths of tsconfig.json would lead to the source.
    tsconfigRaw: {},
    bundle: true,
    format: 'esm',
    write: false,
  });
  expect(warnings).toEqual([]);
  return outputFiles[0].text;
}

test('every recipe has a test here', () =>
  expect(Object.keys(RECIPES).sort()).toEqual([...Object.values(TITLES), WEB_APP, PLOT, POOLING].sort()));

test('the photo loses its scratches, and keeps every other pixel', async ({ folder: { root } }) => {
  const truth = await INPUTS.photo(root);
  await runRecipe('photo', root);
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
  await runRecipe('video', root);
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
  expect(await runRecipe('table', folder.root)).toMatch(/^ *pressure +\w+.* \d/m);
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
  INPUTS.grid(root);
  await runRecipe('grid', root);
  const [before, after] = await Promise.all(['sst.nc', 'filled.nc'].map((name) => load(root, name)));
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

test('the pooled slope holds the truth, with the standard error of the doses that were read', async () => {
  const { code } = await transform(RECIPES[POOLING].ts, { loader: 'ts', format: 'cjs' });
  const recipe = { exports: {} as { pooledSlope: (patients: object[]) => Promise<Record<string, number>> } };
  compileFunction(code, ['module', 'require'])(recipe, () => dtnn);
  const { normal, random } = generator(1);
  const patients = series(800, () => {
    const [age, dose] = [50 + 10 * normal(), 10 + normal()];
    return { age, dose: random() < (age > 50 ? 0.8 : 0.4) ? null : dose, response: 0.6 * dose + normal() };
  });
  const { slope, standardError } = await recipe.exports.pooledSlope(patients);
  expect(Math.abs(slope - 0.6)).toBeLessThan(2.5 * standardError);
  // All 800 doses would give 0.035, and the 320 whole rows alone give 0.056.
  expect(standardError).toBeGreaterThan(0.04);
  expect(standardError).toBeLessThan(0.07);
});

test.skipIf(CHROMIUM.skip)(
  'the web app offers a filled table, and says what is wrong with a file',
  async ({ folder }) => {
    const { html, ts } = RECIPES[WEB_APP];
    const script = await bundle(ts);
    const [site, browser] = await Promise.all([serveRepository(), CHROMIUM.launch()]);
    onTestFinished(() => browser.close().finally(site.close));
    const page = await browser.newPage();
    await page.goto(site.origin);
    await page.setContent(html);
    await page.addScriptTag({ type: 'module', content: `${script}; document.title = 'Ready';` });
    await page.waitForFunction(() => document.title === 'Ready');

    folder.put('cut.npy', 'NUMPY');
    await page.setInputFiles('input', folder.path('cut.npy'));
    expect(await page.textContent('output:not(:empty)')).toMatch(/^DtnnError: .*cut\.npy/);

    const truth = numbersOf(INPUTS.table(folder.root)).flat();
    await page.setInputFiles('input', folder.path('weather.csv'));
    const [saved] = await Promise.all([page.waitForEvent('download'), page.click('output a')]);
    expect(saved.suggestedFilename()).toBe('filled-weather.csv');
    const gaps = where(numbersOf(folder.text('weather.csv')).flat(), Number.isNaN);
    expect(rmse(numbersOf(readFileSync(await saved.path())).flat(), truth, gaps)).toBeLessThan(2);
  },
);

const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';
const GDAL = `import json, sys
from osgeo import gdal
maps = [gdal.Open(path) for path in sys.argv[1:]]
print(json.dumps([[m.GetGeoTransform(), m.GetSpatialRef().GetName(), m.ReadAsArray().ravel().tolist()] for m in maps]))`;

test.skipIf(spawnSync(PYTHON, ['-c', 'import osgeo']).status !== 0)(
  'the scenes lose their clouds, and GDAL finds them in their place',
  async ({ folder }) => {
    const truth = await INPUTS.scenes(folder.root);
    await runRecipe('scenes', folder.root);
    const names = Object.keys(truth);
    expect(readdirSync(folder.path('filled')).sort()).toEqual(names.toSorted());
    const inGdal = (...paths) => JSON.parse(String(execFileSync(PYTHON, ['-c', GDAL, ...paths], { cwd: folder.root })));
    const [before, after, marks] = ['scenes', 'filled', 'marks'].map((each) =>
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
    // The fields grow by about 30 a day, so that is two days, the shortest step between scenes.
    expect(rmse(filled, Object.values(truth).flat(), clouds)).toBeLessThan(60);
  },
);

test.skipIf(CHROMIUM.skip)(
  'the plot has a dot on each fill, inside a band that is open only there',
  async ({ folder }) => {
    INPUTS.table(folder.root);
    const humidity = numbersOf(folder.text('weather.csv')).map((row) => row[1]);
    const [site, browser] = await Promise.all([serveRepository(), CHROMIUM.launch()]);
    onTestFinished(() => browser.close().finally(site.close));
    const page = await browser.newPage();
    await page.route('**/weather.csv', (route) => route.fulfill({ body: folder.bytes('weather.csv') }));
    await page.goto(site.origin);
    await page.addScriptTag({ type: 'module', content: await bundle(RECIPES[PLOT].ts) });

    // The outline goes along one edge of the band, and back along the other.
    const outline = await page.getAttribute('[aria-label=area] path', 'd');
    const heights = [...outline.matchAll(/,([\d.]+)/g)].map(([, y]) => Number(y));
    const edges = humidity.map((_, row) => [heights[row], heights.at(-1 - row)].sort((a, b) => a - b));
    const gaps = where(humidity, Number.isNaN);
    expect(where(edges, ([top, bottom]) => top < bottom)).toEqual(gaps);
    const dots = await page.$$eval('[aria-label=dot] circle', (circles) => circles.map(({ cy }) => cy.baseVal.value));
    expect(dots.map((y, n) => edges[gaps[n]][0] < y && y < edges[gaps[n]][1])).toEqual(gaps.map(() => true));
  },
);

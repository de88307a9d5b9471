import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { expect, onTestFinished } from 'vitest';
import { CHROMIUM } from '../../browser/launch.js';
import { serveRepository } from '../../browser/site.js';
import { test } from '../../cli/harness.js';
import { generator, series } from '../../support/series.js';
import { codeOf, examplesOf } from '../examples.js';
import { INPUTS, numbersOf } from '../inputs.js';
import { runProgram } from '../programs.js';
import { rmse, where } from '../scores.js';

const PAGE = 'docs/recipes.md';
const WEB_APP = 'Fill a file in a web app';
const PLOT = 'Plot a filled series';
const POOLING = 'Pool a regression over draws';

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
  expect(new Set(examplesOf(PAGE).map(({ heading }) => heading))).toEqual(new Set([WEB_APP, PLOT, POOLING])));

test.skipIf(CHROMIUM.skip)(
  'the web app offers a filled table, and says what is wrong with a file',
  async ({ folder }) => {
    const [html, ts] = ['html', 'ts'].map((language) => codeOf(PAGE, WEB_APP, language));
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
    await page.addScriptTag({ type: 'module', content: await bundle(codeOf(PAGE, PLOT, 'ts')) });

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

test('the pooled slope holds the truth, with the standard error of the doses that were read', async ({ folder }) => {
  const { pooledSlope } = await runProgram(codeOf(PAGE, POOLING, 'ts'), folder.root);
  const { normal, random } = generator(1);
  const patients = series(800, () => {
    const [age, dose] = [50 + 10 * normal(), 10 + normal()];
    return { age, dose: random() < (age > 50 ? 0.8 : 0.4) ? null : dose, response: 0.6 * dose + normal() };
  });
  const { slope, standardError } = await pooledSlope(patients);
  expect(Math.abs(slope - 0.6)).toBeLessThan(2.5 * standardError);
  // All 800 doses would give 0.035, and the 320 whole rows alone give 0.056.
  expect(standardError).toBeGreaterThan(0.04);
  expect(standardError).toBeLessThan(0.07);
});

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { FIREFOX } from '../../browser/launch.js';
import { cube, file, holed, startHost } from '../harness.js';

test.skipIf(FIREFOX.skip)('the studio completes a file offline in Firefox', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'dtnn-studio-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'cube.mat');
  writeFileSync(path, (await file('cube.mat', holed(cube()))).bytes);
  const host = await startHost();
  const browser = await FIREFOX.launch();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const shown = (selector) => page.waitForSelector(`${selector}, #error:not([hidden])`, { timeout: 0 });

  await page.goto(host.url);
  await shown('#offline:not([hidden])');
  host.stop();
  await (await page.$('#files')).uploadFile(path);
  await shown('#workspace:not([hidden])');
  expect(await page.$eval('#error-detail', (detail) => detail.textContent)).toBe('');
  await page.click('#run');
  await shown('#result:not([hidden])');
  expect(await page.$eval('#result-summary', (summary) => summary.textContent)).toMatch(/^[\d,]+ values filled/);

  await page.waitForSelector('#kept[data-keeping=kept]');
  await page.reload();
  await shown('#result:not([hidden])');
  expect(await page.$eval('#result-summary', (summary) => summary.textContent)).toMatch(/^[\d,]+ values filled/);
});

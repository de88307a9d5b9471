import { cpSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { complete } from 'dtnn';
import { read } from 'dtnn/io';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CHROMIUM } from '../../browser/launch.js';
import {
  choose,
  cube,
  download,
  facts,
  file,
  holed,
  outcome,
  pick,
  pixel,
  run,
  startHost,
  text,
  unfold,
  useStudio,
} from '../harness.js';

describe.skipIf(CHROMIUM.skip)('the studio on a static host', () => {
  const openStudio = useStudio();

  test('loads, runs, cancels, runs again, downloads, and does it all again offline', async () => {
    const host = await startHost();
    const page = await openStudio({ url: host.url });
    const input = holed(cube([40, 40, 16]));
    await pick(page, await file('cube.npy', input));
    expect(await facts(page, '#source-facts')).toMatchObject({
      Shape: '40 × 40 × 16',
      Gaps: expect.stringContaining('%'),
    });

    // With no tolerance to meet, this run goes on until it is cancelled.
    await unfold(page, '#more-options');
    await choose(page, '#method', 'dtnn');
    await page.fill('[name=maxIterations]', '5000');
    await page.fill('[name=tolerance]', '0');
    await page.fill('[name=atoms]', '400');
    await page.click('#run');
    await page.waitForFunction(() => document.getElementById('progress').value > 0);
    // The first entry is a gap, and the preview fills it while the run goes on.
    await page.fill('#slice-index', '0');
    const gap = await pixel(page, 'before', 0, 0);
    await expect.poll(() => text(page, '#after-title'), { timeout: 60_000 }).toBe('Preview');
    await expect.poll(() => pixel(page, 'after', 0, 0), { timeout: 60_000 }).not.toEqual(gap);
    await page.getByRole('button', { name: 'Cancel' }).click();
    expect(await outcome(page)).toBe('Cancelled.');
    expect(await page.isVisible('#result')).toBe(false);

    await choose(page, '#method', 'auto');
    await page.getByLabel('Fast').check();
    await run(page);
    const expected = await complete(input, { effort: 'fast' });
    const saved = await download(page);
    expect(saved.name).toBe('cube-completed.npy');
    expect(await read(saved)).toMatchObject({ shape: input.shape, dtype: 'float32', data: expected.data });
    const error = Number(expected.report.estimatedRmse.toPrecision(3));
    expect(await text(page, '#errors')).toContain(`likely to be off by about ${error}, against`);

    await page.waitForSelector('#offline');
    expect(host.requests.filter((line) => !/^GET \/tools\/dtnn\/[\w./-]*$/.test(line))).toEqual([]);
    host.stop();
    await page.reload();
    await page.waitForSelector('#result');
    // This format's reader and writer have not been used before.
    const scan = await file('cube.nii.gz', input);
    await pick(page, scan);
    await page.getByLabel('Fast').check();
    await run(page);
    const offline = await download(page);
    expect(offline.name).toBe('cube-completed.nii.gz');
    expect((await read(offline)).data).toEqual((await complete(await read(scan), { effort: 'fast' })).data);
  });

  test('loads a reader offline during the very first visit', async () => {
    const host = await startHost();
    const page = await openStudio({ url: host.url });
    await page.waitForSelector('#offline');
    host.stop();
    await pick(page, await file('cube.mat', cube()));
    expect(await facts(page, '#source-facts')).toMatchObject({ Shape: '24 × 20 × 12' });
  });

  test('picks up a new version at the next load, and then has that one offline', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'dtnn-studio-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    cpSync('dist/studio', folder, { recursive: true });
    const host = await startHost(folder);
    const page = await openStudio({ url: host.url });
    await page.waitForSelector('#offline');

    const edit = (name, change) => writeFileSync(join(folder, name), change(readFileSync(join(folder, name), 'utf8')));
    const styles = readdirSync(join(folder, 'assets')).find((name) => name.endsWith('.css'));
    renameSync(join(folder, 'assets', styles), join(folder, 'assets/next.css'));
    edit('assets/next.css', (css) => `${css} h1 { order: 2 }`);
    edit('index.html', (html) => html.replace(styles, 'next.css'));
    edit('service-worker.js', (script) => script.replaceAll(styles, 'next.css').replace(/"[0-9a-f]{12}"/, '"next"'));
    const order = () => page.$eval('h1', (heading) => getComputedStyle(heading).order);

    await page.addInitScript(() =>
      navigator.serviceWorker.addEventListener('controllerchange', () => (window.updated = true)),
    );
    await page.reload();
    expect(await order()).toBe('2');
    await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
    await page.waitForFunction(() => window.updated);
    host.stop();
    await page.reload();
    expect(await order()).toBe('2');
  });

  test('lets neither the page nor its reader send anything, even to its own host', async () => {
    const host = await startHost();
    const page = await openStudio({ url: host.url, expectedErrors: /Content Security Policy/ });
    await page.waitForSelector('#offline');
    await page.reload();
    await page.waitForSelector('.sample');
    const send = (url) =>
      fetch(url, { method: 'POST', body: 'data', mode: 'no-cors' }).then(
        () => 'sent',
        () => 'refused',
      );
    expect(await page.evaluate(send, host.url)).toBe('refused');
    expect(await page.workers()[0].evaluate(send, host.url)).toBe('refused');
    expect(host.requests.filter((line) => line.startsWith('POST'))).toEqual([]);
  });
});

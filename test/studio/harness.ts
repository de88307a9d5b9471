import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { write } from 'dtnn/io';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { sampleCube } from '../../ts/samples/index.js';
import { CHROMIUM } from '../browser/launch.js';
import { FIREFOX_AS_PLAYWRIGHT } from './firefox.js';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };
const BASE = '/tools/dtnn/';

/** Each is a name, and what `useStudio` takes. */
export const BROWSERS = [
  ['Chromium', CHROMIUM],
  ['Firefox', FIREFOX_AS_PLAYWRIGHT],
];

/** A plain static host, with no headers of its own, that has a folder at a sub-path. Each script starts with `prelude`. */
export async function startHost(folder = 'dist/studio', prelude = '') {
  const requests = [];
  const server = createServer(({ method, url }, response) => {
    requests.push(`${method} ${url}`);
    const file = url.slice(BASE.length) || 'index.html';
    try {
      const content = readFileSync(join(folder, url.startsWith(BASE) ? file : 'absent'));
      response.writeHead(200, { 'Content-Type': TYPES[extname(file)] ?? 'text/plain' });
      response.end(extname(file) === '.js' ? prelude + content : content);
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => server.close().closeAllConnections();
  onTestFinished(stop);
  return { url: `http://127.0.0.1:${server.address().port}${BASE}`, requests, stop };
}

/**
 * Gives a function that opens the studio in a fresh profile. Any error that the page logs fails the test.
 * Storing the files for offline use takes time, so that is left to the tests that bring a host of their own.
 * With `gigabytes`, the page and its workers are told that the device has that much memory.
 */
export function useStudio(kind = CHROMIUM) {
  let browser;
  beforeAll(async () => (browser = await kind.launch()));
  afterAll(() => browser.close());

  return async ({ url, expectedErrors = /^$/, gigabytes, ...options } = {}) => {
    const prelude = gigabytes && `Object.defineProperty(navigator, 'deviceMemory', { value: ${gigabytes} });`;
    // Clean-ups run in reverse, so the host outlives the page.
    const address = url ?? (await startHost(undefined, prelude)).url;
    const context = await browser.newContext({
      viewport: { width: 1400, height: 900 },
      serviceWorkers: url ? 'allow' : 'block',
      ...options,
    });
    const page = await context.newPage();
    const errors = [];
    page.on('pageerror', ({ message }) => errors.push(message));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    onTestFinished(async () => {
      await context.close();
      expect(errors.filter((text) => !expectedErrors.test(text))).toEqual([]);
    });
    await page.goto(address);
    return page;
  };
}

export const idle = (page) => page.waitForFunction(() => !document.getElementById('busy').textContent);

/** Waits until the browser has stored the work. */
export const kept = (page) => page.waitForFunction(() => document.getElementById('kept').dataset.keeping === 'kept');

/** Loads the page anew, and waits for the work to come back. */
export async function reload(page) {
  await kept(page);
  await page.reload();
  await page.waitForSelector('#workspace');
  await idle(page);
}

/** Waits until the pictures and plots have caught up with the state. */
export const drawn = (page) => page.evaluate(() => new Promise((done) => requestAnimationFrame(() => done())));

/** Waits for the page, and says yes if it asks whether to go on. Gives the question's text, if there was one. */
export async function agree(page) {
  await idle(page);
  if (!(await page.isVisible('#confirm'))) return undefined;
  const question = await page.textContent('#confirm-text');
  const closed = page.$eval(
    '#confirm',
    (dialog) => new Promise((done) => dialog.addEventListener('close', () => done())),
  );
  await page.click('#confirm-accept');
  await closed;
  await idle(page);
  return question;
}

/** Picks files, and leaves any question open. */
export async function offer(page, files, input = '#files') {
  const payload = [files].flat().map(({ name, bytes }) => ({ name, mimeType: '', buffer: Buffer.from(bytes) }));
  await idle(page);
  await page.setInputFiles(input, payload);
  await idle(page);
}

export async function pick(page, files, input) {
  await offer(page, files, input);
  await agree(page);
}

export async function drop(page, files) {
  const plain = files.map(({ name, bytes }) => ({ name, bytes: [...bytes] }));
  await page.evaluate((dropped) => {
    const dataTransfer = new DataTransfer();
    for (const { name, bytes } of dropped) dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
  }, plain);
  await agree(page);
}

export async function choose(page, selector, value) {
  await page.selectOption(selector, value);
  await idle(page);
}

export async function outcome(page) {
  await page.waitForFunction(() =>
    /^(Done|Cancelled|The run failed)/.test(document.getElementById('run-status').textContent),
  );
  return (await page.textContent('#run-status')) + (await page.textContent('#error-detail'));
}

export async function run(page) {
  await page.click('#run');
  expect(await outcome(page)).toBe('Done.');
}

/** `warning` is what the page said in a dialog before it gave the file. */
export async function download(page, start = () => page.click('#download')) {
  const [saved, warning] = await Promise.all([page.waitForEvent('download'), start().then(() => agree(page))]);
  return { name: saved.suggestedFilename(), bytes: readFileSync(await saved.path()), warning };
}

/** The terms and values of a `<dl>`. */
export const facts = (page, selector) =>
  page.$$eval(`${selector} div`, (rows) =>
    Object.fromEntries(rows.map((row) => [...row.children].map((cell) => cell.textContent))),
  );

/** Opens the studio, waits until it has stored itself, and loads it again with its host gone. */
export async function openOffline(openStudio, options) {
  const host = await startHost();
  const page = await openStudio({ url: host.url, ...options });
  await page.waitForSelector('#offline');
  host.stop();
  await page.reload();
  return page;
}

export const unfold = (page, selector) => page.$eval(selector, (details) => (details.open = true));

export const chooseSegment = (page, name) => page.getByRole('radio', { name, exact: true }).check();

/** The middle of a pixel on the screen, while the whole picture is in sight. */
export async function placeOf(page, row, column) {
  await drawn(page);
  return page.$eval(
    '#before',
    (canvas, [down, across]) => {
      const { x, y, width, height } = canvas.getBoundingClientRect();
      return [x + ((across + 0.5) / canvas.width) * width, y + ((down + 0.5) / canvas.height) * height];
    },
    [row, column],
  );
}

/** Drags the mouse from one pixel, as [row, column], to another. */
export async function drag(page, from, to) {
  await page.mouse.move(...(await placeOf(page, ...from)));
  await page.mouse.down();
  await page.mouse.move(...(await placeOf(page, ...to)));
  await page.mouse.up();
}

/** The red, green and blue of a pixel in sight, on the canvas `before`, `after` or `marks`. */
export async function pixel(page, canvasId, row, column) {
  await drawn(page);
  return page.$eval(
    `#${canvasId}`,
    (canvas, [x, y]) => [...canvas.getContext('2d').getImageData(x, y, 1, 1).data.slice(0, 3)],
    [column, row],
  );
}

export async function text(page, selector) {
  await drawn(page);
  return page.textContent(selector);
}

export const cube = (shape = [24, 20, 12]) => sampleCube({ shape });

/** A copy in which every third entry, on a slant, is `marker`. */
export const holed = ({ data, shape }, marker = NaN) => ({
  data: data.map((value, position) => ((position + Math.floor(position / 7)) % 3 === 0 ? marker : value)),
  shape,
});

export const file = async (name, tensor, options) => (await write(tensor, { name, ...options }))[0];

import { readFileSync } from 'node:fs';
import { write } from 'dtnn/io';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { texture } from '../../support/scenes.js';
import { tensorOf } from '../../support/tensors.js';
import { CHROMIUM } from '../launch.js';
import { serveRepository } from '../site.js';

const IMPORT_MAP = '<script type="importmap">{ "imports": { "dtnn": "/dist/browser.js" } }</script>';
const [HEIGHT, WIDTH] = [140, 200];
const isStain = (y, x) => Math.abs(y - 70) < 6 && Math.abs(x - 100) < 30;

describe.skipIf(CHROMIUM.skip)('the healing brush of the examples', () => {
  let browser, site;
  beforeAll(async () => void ([browser, site] = await Promise.all([CHROMIUM.launch(), serveRepository()])));
  afterAll(() => Promise.all([browser?.close(), site?.close()]));

  it('paints a stain over with texture, and leaves the rest and the transparency alone', async () => {
    const scene = texture(1, 2);
    const photo = tensorOf([HEIGHT, WIDTH, 3], ([y, x, c]) =>
      x < 10 ? NaN : c < 2 ? scene(y, x) : 255 * isStain(y, x),
    );
    const [{ bytes }] = await write(photo, { name: 'photo.png', dtype: 'uint8' });
    const page = await browser.newPage();
    const body = readFileSync('examples/brush/index.html', 'utf8').replace('<script', `${IMPORT_MAP}<script`);
    await page.route('**/index.html', (route) => route.fulfill({ body, contentType: 'text/html' }));
    await page.goto(`${site.origin}/examples/brush/index.html`);
    await page.setInputFiles('input', { name: 'photo.png', mimeType: 'image/png', buffer: Buffer.from(bytes) });
    await page.waitForFunction(`document.getElementById('photo').width === ${WIDTH}`);
    const pixels = `document.getElementById('photo').getContext('2d').getImageData(0, 0, ${WIDTH}, ${HEIGHT}).data`;
    const before = await page.evaluate(`[...${pixels}]`);

    const { x, y } = await page.locator('#strokes').boundingBox();
    await page.mouse.move(x + 70, y + 70);
    await page.mouse.down();
    await page.mouse.move(x + 130, y + 70, { steps: 4 });
    await page.mouse.up();
    await page.waitForFunction(`${pixels}.every((value, i) => i % 4 !== 2 || value < 3)`);

    const after = await page.evaluate(`[...${pixels}]`);
    const placeOf = (i) => [Math.floor(i / 4 / WIDTH), (i >> 2) % WIDTH];
    const isNear = ([row, column]) => Math.abs(row - 70) < 15 && Math.abs(column - 100) < 45;
    expect(after.every((value, i) => value === before[i] || (i % 4 < 3 && isNear(placeOf(i))))).toBe(true);
    const stepsOf = (data) =>
      data.reduce(
        (sum, value, i) => sum + (i % 4 === 0 && isStain(...placeOf(i)) ? Math.abs(value - data[i - 4]) : 0),
        0,
      );
    expect(stepsOf(after) / stepsOf(before)).toBeGreaterThan(0.7);
  });
});

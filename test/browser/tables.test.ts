import { read, write } from 'dtnn/io';
import { describe, expect, it, onTestFinished } from 'vitest';
import { CHROMIUM } from './launch.js';
import { serveRepository } from './site.js';

// Decoders and time zones come from the platform, so these are the cases in which a browser could differ from Node.
const ROWS = ['00:00;1,5', '02:00;2,5', '02:00;3,5', '03:00;'].map((row) => `27.10.2024 ${row}\r\n`).join('');
const FILES = [
  { bytes: [...Buffer.from(`Zeit;\x80\r\n${ROWS}`, 'latin1')], options: {} },
  { bytes: [...Buffer.from(`time;\xb1\xb1\xbe\xa9\r\n${ROWS}`, 'latin1')], options: { encoding: 'gbk' } },
  { bytes: [...Buffer.from(`\uFEFFtime;é\r\n${ROWS}`, 'utf16le')], options: { timeZone: 'Europe/Paris' } },
];

async function fill(io, { bytes, options }) {
  const like = await io.read({ name: 'table.csv', bytes: Uint8Array.from(bytes) }, options);
  const [file] = await io.write({ shape: like.shape, data: like.data.map((value) => value || 9) }, { like });
  return { shape: like.shape, labels: like.axes[2].labels, bytes: [...file.bytes] };
}

describe.skipIf(CHROMIUM.skip)('tables in Chromium', () => {
  it('are read and written as in Node', async () => {
    const [browser, site] = await Promise.all([CHROMIUM.launch(), serveRepository()]);
    onTestFinished(() => Promise.all([browser.close(), site.close()]));
    const page = await browser.newPage();
    await page.goto(site.origin);
    const results = await page.evaluate(
      `import('/dist/browser/io.js').then((io) => Promise.all(${JSON.stringify(FILES)}.map((file) => (${fill})(io, file))))`,
    );
    expect(results.map(({ labels }) => labels[0])).toEqual(['€', '北京', 'é']);
    expect(results).toEqual(await Promise.all(FILES.map((file) => fill({ read, write }, file))));
  });
});

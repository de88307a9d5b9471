// The time of `mend` for one stroke in Chromium, on a small canvas and on one of 12 megapixels. It fails if the large one
// takes more than twice as long, the copy of the canvas aside. Needs `npm run build`.
import { CHROMIUM } from '../browser/launch.js';
import { serveRepository } from '../browser/site.js';

const MOST = 2;

/** Runs in the page. Returns the median milliseconds of each canvas, and of a plain copy of its pixels. */
async function measure() {
  const { mend } = await import('/dist/browser.js');
  const cases = [
    [320, 240],
    [4000, 3000],
  ].map(([width, height]) => {
    const [image, strokes] = [new ImageData(width, height), new ImageData(width, height)];
    // The stroke has the same surroundings on both. Every byte is written, as a real canvas's are.
    const [pixels, marks] = [image, strokes].map(({ data }) => new Uint32Array(data.buffer));
    for (let i = 0; i < pixels.length; i++) {
      const [x, y] = [(i % width) - width / 2, Math.floor(i / width) - height / 2];
      const shade = 120 + 50 * Math.sin(x / 3 + 2 * Math.sin(y / 7)) + 30 * Math.sin((x * y) / 90);
      pixels[i] = 0xff000000 + 0x010101 * Math.round(shade);
      marks[i] = x >= -40 && x < 40 && y >= -8 && y < 8 ? 0xff000000 : 0;
    }
    return { image, strokes, mends: [], copies: [] };
  });
  const timed = async (times, work) => {
    const began = performance.now();
    await work();
    times.push(performance.now() - began);
  };
  for (let round = 0; round < 25; round++) {
    for (const { image, strokes, mends, copies } of cases) {
      await timed(mends, () => mend(image, strokes));
      await timed(copies, () => new Uint8ClampedArray(image.data));
    }
  }
  const median = (times) => times.slice(4).sort((a, b) => a - b)[10];
  return cases.map(({ mends, copies }) => ({ mend: median(mends), copy: median(copies) }));
}

const [browser, site] = await Promise.all([CHROMIUM.launch(), serveRepository()]);
try {
  const page = await browser.newPage();
  await page.goto(site.origin);
  const [small, large] = await page.evaluate(measure);
  const ratio = (large.mend - large.copy) / (small.mend - small.copy);
  for (const [name, { mend, copy }] of Object.entries({ '320 x 240': small, '4000 x 3000': large }))
    console.log(`${name}: ${mend.toFixed(1)} ms, of which the copy takes ${copy.toFixed(1)}`);
  console.log(`The large canvas takes ${ratio.toFixed(2)} times as long, the copy aside (at most ${MOST}).`);
  process.exitCode = Number(ratio > MOST);
} finally {
  await Promise.all([browser.close(), site.close()]);
}

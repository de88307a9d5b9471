// `npm run docs:pictures`: docs/before-after.png from the manual's own commands, and docs/studio.png from the studio.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { write } from '../../dist/io.js';
import { COLOUR_MAPS, LEVELS, lookupTable } from '../../ts/studio/viewer/colour-maps.js';
import { CHROMIUM } from '../browser/launch.js';
import { runCommands, TASKS } from './examples.js';
import { FRAMES, greyFrames, load, numbersOf, SIZE, writeInputs } from './inputs.js';

const [HEIGHT, WIDTH] = SIZE;
const STYLE = `
  body { display: inline-grid; grid: auto auto auto / auto repeat(4, ${WIDTH}px); gap: 8px; margin: 0; padding: 12px;
    background: white; color: #1d2433; font: 600 19px system-ui, sans-serif; place-items: center }
  img, svg { width: ${WIDTH}px; height: ${HEIGHT}px; border-radius: 6px; background: #f1f3f8 }
  path { fill: none; stroke-width: 1.6; stroke-linejoin: round }
  b { writing-mode: vertical-rl; rotate: 180deg; font: inherit }`;

async function image(tensor) {
  const [{ bytes }] = await write(tensor, { name: 'panel.png' });
  return `<img src="data:image/png;base64,${Buffer.from(bytes).toString('base64')}">`;
}

function middleFrame(folder, name) {
  const pixels = HEIGHT * WIDTH;
  return image({
    data: greyFrames(folder, name)
      .subarray((FRAMES / 2) * pixels)
      .subarray(0, pixels),
    shape: SIZE,
  });
}

/** Ten days of the temperature and the wind, with what was filled in orange. */
function plot(folder, name) {
  const [before, shown] = ['weather.csv', name].map((file) =>
    numbersOf(readFileSync(join(folder, file))).slice(0, 240),
  );
  const line = (rows, column, [base, step], colour) => {
    const points = rows.map((row, hour) => {
      if (Number.isNaN(row[column])) return '';
      const verb = Number.isFinite(rows[hour - 1]?.[column]) ? 'L' : 'M';
      return `${verb}${(hour * WIDTH) / rows.length},${base - step * row[column]}`;
    });
    return `<path d="${points.join('')}" stroke="${colour}" />`;
  };
  const both = (column, scale) => line(shown, column, scale, '#f07a13') + line(before, column, scale, '#3d55e0');
  return `<svg>${both(0, [130, 4.6])}${both(3, [192, 9])}</svg>`;
}

/** One day, with clouds in white. Land is what stays empty. */
async function seaMap(folder, name) {
  const [{ data, shape }, filled] = await Promise.all(
    [name, 'filled.nc'].map((file) => load(folder, file, { variable: 'sst' })),
  );
  const [places, day, coldest, warmest] = [shape[1] * shape[2], 8, 16, 22.5];
  const colours = lookupTable(COLOUR_MAPS.viridis);
  const pixels = [...data.subarray(day * places, (day + 1) * places)].flatMap((degrees, at) => {
    if (Number.isNaN(filled.data[at])) return [120, 112, 100];
    const level = Math.round((LEVELS - 1) * Math.min(1, Math.max(0, (degrees - coldest) / (warmest - coldest))));
    return Number.isNaN(degrees) ? [241, 243, 248] : [...colours.subarray(3 * level, 3 * level + 3)];
  });
  return image({ data: Uint8Array.from(pixels), shape: [shape[1], shape[2], 3] });
}

async function drawTasks(page, folder) {
  await writeInputs(folder);
  for (const commands of Object.values(TASKS)) await runCommands(commands, folder);
  const row = async (label, [photo, clip, table, maps]) => [
    `<b>${label}</b>`,
    await image(await load(folder, photo)),
    await middleFrame(folder, clip),
    plot(folder, table),
    await seaMap(folder, maps),
  ];
  const cells = [
    ...['', 'A scratched photo', 'A logo on a video', 'A table with outages', 'Clouds over the sea'].map(
      (title) => `<span>${title}</span>`,
    ),
    ...(await row('Before', ['photo.png', 'clip.mp4', 'weather.csv', 'sst.nc'])),
    ...(await row('After', ['mended.png', 'mended.mp4', 'filled.csv', 'filled.nc'])),
  ];
  await page.setContent(`<!doctype html><style>${STYLE}</style>${cells.join('')}`);
  await page.locator('body').screenshot({ path: 'docs/before-after.png' });
}

async function drawStudio(page) {
  const server = spawn(process.execPath, ['dist/cli.js', 'studio', '--port', '0']);
  try {
    await page.goto(/http:\S+/.exec(await once(server.stdout, 'data'))[0]);
    await page.getByRole('button', { name: 'Mend a photo' }).click();
    await page.click('#run[aria-disabled=false]');
    await page.waitForSelector('#download');
    await page.hover('#divider');
    await page.mouse.down();
    await page.mouse.move(420, 400);
    await page.mouse.up();
    await page.mouse.move(0, 0);
    await page.screenshot({ path: 'docs/studio.png', animations: 'disabled' });
  } finally {
    server.kill();
  }
}

const folder = mkdtempSync(join(tmpdir(), 'dtnn-pictures-'));
const browser = await CHROMIUM.launch();
try {
  await drawTasks(await browser.newPage({ viewport: { width: 1400, height: 600 } }), folder);
  await drawStudio(await browser.newPage({ viewport: { width: 1200, height: 720 } }));
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}

// The studio's memory on a logo in 1080p video, for 8 seconds and for a minute: that of all Chromium's processes together, while
// it mends and while it writes. It fails if the long clip takes much more than the short one, its own file aside. Needs
// `npm run build`, ffmpeg and Linux.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CHROMIUM } from '../browser/launch.js';
import { serveRepository } from '../browser/site.js';

const MOST = 1.3;
const [SHORT, LONG] = [8, Number(process.argv[2] ?? 60)];
const LOGO = { left: 1700, top: 60, width: 120, height: 48 };
const folder = mkdtempSync(join(tmpdir(), 'dtnn-bench-'));

const ffmpeg = (line) => execFileSync('ffmpeg', ['-v', 'error', ...line.split(' ')], { cwd: folder });

/** A pan over a fractal at 30 frames a second, with a tone. It starts again every four seconds. */
function makeClips() {
  ffmpeg('-f lavfi -i mandelbrot=s=2400x1080:start_scale=0.02 -frames:v 1 scene.png');
  const filters = `format=yuv420p,loop=119:1,crop=1920:1080:4*n:0,drawbox=${Object.values(LOGO).join(':')}:white:fill`;
  ffmpeg(`-r 30 -i scene.png -vf ${filters} -preset ultrafast -g 60 part.mp4`);
  for (const seconds of [SHORT, LONG])
    ffmpeg(
      `-stream_loop -1 -i part.mp4 -f lavfi -i sine -c:v copy -frames:v ${30 * seconds} -t ${seconds} ${seconds}.mp4`,
    );
}

/** Megabytes, with shared pages counted once, and seconds of CPU. */
async function usageOf(session) {
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  const sizeOf = ({ id }) => {
    try {
      return Number(/^Pss:\s+(\d+)/m.exec(readFileSync(`/proc/${id}/smaps_rollup`, 'utf8'))[1]) * 1.024e-3;
    } catch {
      return 0; // The process has ended.
    }
  };
  const sum = (valueOf) => processInfo.reduce((total, process) => total + valueOf(process), 0);
  return { megabytes: sum(sizeOf), seconds: sum(({ cpuTime }) => cpuTime) };
}

async function watched(session, work) {
  const [before, sizes] = [await usageOf(session), []];
  const timer = setInterval(() => usageOf(session).then(({ megabytes }) => sizes.push(megabytes)), 500);
  const result = await work().finally(() => clearInterval(timer));
  return { result, peak: Math.max(...sizes), seconds: (await usageOf(session)).seconds - before.seconds };
}

async function markLogo(page) {
  await page.getByRole('radio', { name: 'Rectangle', exact: true }).check();
  const { x, y, width } = await page.locator('#before').boundingBox();
  const place = (column, row) => [x + (column * width) / 1920, y + (row * width) / 1920];
  await page.mouse.move(...place(LOGO.left - 6, LOGO.top - 6));
  await page.mouse.down();
  await page.mouse.move(...place(LOGO.left + LOGO.width + 6, LOGO.top + LOGO.height + 6));
  await page.mouse.up();
}

async function measure(origin, seconds) {
  const browser = await CHROMIUM.launch();
  try {
    const session = await browser.newBrowserCDPSession();
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, serviceWorkers: 'block' });
    page.setDefaultTimeout(0);
    await page.goto(`${origin}/dist/studio/index.html`);
    await page.setInputFiles('#files', join(folder, `${seconds}.mp4`));
    await markLogo(page);
    const idle = await usageOf(session);
    const mending = await watched(session, () => page.click('#run').then(() => page.waitForSelector('#download')));
    const writing = await watched(session, () => Promise.all([page.waitForEvent('download'), page.click('#download')]));
    const path = await writing.result[0].path();
    const count = '-v error -select_streams v -count_packets -show_entries stream=nb_read_packets -of csv=p=0';
    return {
      frames: parseInt(execFileSync('ffprobe', [...count.split(' '), path], { encoding: 'utf8' })),
      'open, MB': Math.round(idle.megabytes),
      'mending, MB': Math.round(mending.peak),
      'writing, MB': Math.round(writing.peak),
      'file, MB': Math.round(statSync(path).size / 1e6),
      'mending, CPU s': Math.round(mending.seconds),
      'writing, CPU s': Math.round(writing.seconds),
    };
  } finally {
    await browser.close();
  }
}

const site = await serveRepository();
try {
  makeClips();
  const rows = [];
  for (const seconds of [SHORT, LONG]) {
    rows.push(await measure(site.origin, seconds));
    console.table(rows.slice(-1));
  }
  const [short, long] = rows.map((row) => Math.max(row['mending, MB'], row['writing, MB'] - row['file, MB']));
  console.log(`The long clip takes ${(long / short).toFixed(2)} times the memory, its file aside (at most ${MOST}).`);
  process.exitCode = Number(long / short > MOST || rows[1].frames !== 30 * LONG);
} finally {
  await site.close();
  rmSync(folder, { recursive: true });
}

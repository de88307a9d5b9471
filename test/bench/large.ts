// Time and peak memory of the whole `dtnn complete` process on inputs that it takes in parts: a logo on a 720p pan that
// comes down a pipe, and holes in a Zarr store. It needs 2 GB of temporary space.
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { write } from '../../dist/io.js';
import { seededRandom } from '../../ts/base/random.js';
import { sampleCube, sampleVideo } from '../../ts/samples/index.js';
import { rounded } from './clip.js';

const REPORT_PEAK = 'data:text/javascript,process.on("exit", () => console.error(process.resourceUsage().maxRSS))';
const folder = mkdtempSync(join(tmpdir(), 'dtnn-bench-'));

async function measure(line, input = []) {
  const began = performance.now();
  // Through a shell that forks, or the child would inherit this process's peak.
  const words = ['-c', '"$@"; exit', 'sh', process.execPath, '--import', REPORT_PEAK, resolve('dist/cli.js')];
  const child = spawn('sh', [...words, ...line.split(' '), '-q'], { cwd: folder, stdio: ['pipe', 'ignore', 'pipe'] });
  const ended = new Promise((done) => child.on('close', done));
  const [log, status] = await Promise.all([text(child.stderr), ended, pipeline(input, child.stdin)]);
  if (status !== 0) throw new Error(log);
  const peak = Number(log.trim().split('\n').at(-1));
  return rounded({ seconds: (performance.now() - began) / 1000, 'peak MB': (peak * 1024) / 1e6 }, 0);
}

/** Three planes of a scene, which moves by 4 pixels a frame. */
function* pan(frames) {
  const { data } = sampleVideo({ shape: [720, 1280, 3] });
  const highest = data.reduce((most, value) => Math.max(most, value));
  const planes = [1, 2, 2].map((step, k) => {
    const width = 1280 / step;
    const level = (_, i) => (255 * data[3 * step * (1280 * Math.floor(i / width) + (i % width)) + k]) / highest;
    return { step, samples: Uint8Array.from({ length: (width * 720) / step }, level) };
  });
  yield 'YUV4MPEG2 W1280 H720 F25:1 C420\n';
  for (let t = 0; t < frames; t++) {
    yield 'FRAME\n';
    // A row runs on into the next.
    for (const { step, samples } of planes)
      yield* [samples.subarray((4 * t) / step), samples.subarray(0, (4 * t) / step)];
  }
}

/** Each chunk is the same cube, with holes of its own in 2% of it. */
function makeStore(name, side) {
  const [chunks, random] = [[128, 128, 64], seededRandom(1)];
  const cube = Float32Array.from(sampleCube({ shape: chunks }).data);
  mkdirSync(join(folder, name));
  const metadata = { zarr_format: 2, shape: [side, side, 64], chunks, dtype: '<f4', order: 'C', compressor: null };
  writeFileSync(join(folder, name, '.zarray'), JSON.stringify(metadata));
  for (let n = 0; n < (side / 128) ** 2; n++) {
    const data = cube.slice();
    for (let hole = 0; hole < 5; hole++) {
      const [top, left, band] = [104, 104, 56].map((room) => Math.floor(random() * room));
      for (let i = 0; i < 24 * 24; i++) {
        const at = 64 * (128 * (top + Math.floor(i / 24)) + left + (i % 24)) + band;
        data.fill(NaN, at, at + 8);
      }
    }
    writeFileSync(join(folder, name, `${Math.floor(n / (side / 128))}.${n % (side / 128)}.0`), data);
  }
}

try {
  const mask = new Uint8Array(720 * 1280).fill(255);
  for (let y = 40; y < 88; y++) mask.fill(0, 1280 * y + 1080, 1280 * y + 1208);
  writeFileSync(
    join(folder, 'logo.png'),
    (await write({ data: mask, shape: [720, 1280] }, { name: 'a.png' }))[0].bytes,
  );
  const table = {};
  for (const frames of [120, 1200])
    table[`${frames} frames`] = await measure('complete - --mask logo.png -o -', pan(frames));
  for (const side of [640, 2048]) {
    makeStore(`${side}.zarr`, side);
    table[`${side} x ${side} x 64`] = await measure(`complete ${side}.zarr -o out.zarr --effort fast`);
  }
  console.table(table);
} finally {
  rmSync(folder, { recursive: true });
}

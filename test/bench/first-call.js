// For start.ts. Prints the milliseconds of each step as JSON.
import { readFileSync } from 'node:fs';

const times = { 'the start of Node': performance.now() };

async function time(step, work, repeats = 1) {
  const began = performance.now();
  let result;
  for (let n = 0; n < repeats; n++) result = await work();
  times[step] = (performance.now() - began) / repeats;
  return result;
}

const { complete, createPool } = await time('importing the package', () => import('../../dist/index.js'));
const pool = createPool({ workers: 1 });

// One job, with next to nothing to solve.
const tiny = { data: Float32Array.of(1, 2, 3, 4, NaN, 6, 7, 8), shape: [2, 2, 2] };
const oneJob = () => complete(tiny, { pool, method: 'halrtc', maxIterations: 1 });
await time('a first call of one job, with the core and its worker', oneJob);
await time('the same call, warm', oneJob, 200);

const data = Float32Array.from({ length: 256 * 256 }, (_, i) => {
  const [row, col] = [i >> 8, i & 255];
  return Math.abs(row - 128) < 8 && Math.abs(col - 128) < 40
    ? NaN
    : Math.sin(row / 3 + Math.sin(col / 5)) + (i % 7) / 9;
});
const hints = { axes: [{ role: 'space' }, { role: 'space' }] };
const stroke = () => complete({ data, shape: [256, 256], hints }, { pool });
await time('a first stroke, with its code still to be optimised', stroke);
for (let n = 0; n < 5; n++) await stroke();
await time('the same stroke, warm', stroke, 5);
await pool.close();

const wasm = readFileSync(new URL('../../dist/dtnn.wasm', import.meta.url)).toString('base64');
await time('of the first call: decoding the core', () => Buffer.from(wasm, 'base64'));
console.log(JSON.stringify(times));

// Measurements that run alike in Node and in a page.
import { waves } from '../workers/faults.js';

export const VIDEO = [144, 176, 50];
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** The longest wait between ticks of a fast timer. No task on this thread can have been longer. */
async function longestStall(work) {
  let [longest, last] = [0, performance.now()];
  const timer = setInterval(() => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  }, 1);
  await work();
  await pause(10);
  clearInterval(timer);
  return longest;
}

/** From when the abort was due, so that a blocked thread counts, until the call rejects. */
async function abortDelay(complete, tensor, options, due) {
  const controller = new AbortController();
  const start = performance.now();
  const timer = setTimeout(() => controller.abort(), due);
  await complete(tensor, { ...options, signal: controller.signal }).catch((error) => {
    if (error.code !== 'ABORTED') throw error;
  });
  clearTimeout(timer);
  return controller.signal.aborted ? performance.now() - start - due : 0;
}

export async function measureStalls({ complete }) {
  const tensor = waves(VIDEO);
  const calls = {
    'first call': {},
    'later call': {},
    'with previews': { onPreview() {} },
    dtnn: { method: 'dtnn', maxIterations: 5 },
  };
  const rows = {};
  for (const [name, options] of Object.entries(calls)) {
    await pause(100);
    const stall = await longestStall(() => complete(tensor, options));
    const delays = [];
    for (const due of [0, 10, 30, 60, 100, 200, 400]) delays.push(await abortDelay(complete, tensor, options, due));
    rows[name] = { 'longest stall, ms': Math.round(stall), 'slowest abort, ms': Math.round(Math.max(...delays)) };
  }
  return rows;
}

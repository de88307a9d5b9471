// What the package costs its host: download, time on the calling thread, and memory. Needs `node --expose-gc`.
// Arguments pick some of `PARTS`.
import { readFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import * as dtnn from 'dtnn';
import { CHROMIUM } from '../browser/launch.js';
import { serveRepository } from '../browser/site.js';
import { waves } from '../workers/faults.js';
import { measureLongestTask } from './longest-task.js';
import { measureStalls, VIDEO } from './stalls.js';

async function residentMegabytes() {
  globalThis.gc();
  await pause(100);
  return Math.round(process.memoryUsage.rss() / 1e6);
}

/** Resident megabytes of the whole process. */
async function measureMemory() {
  const idleTimeoutMs = 500;
  const pool = dtnn.createPool({ idleTimeoutMs });
  const rows = { 'before any call': await residentMegabytes() };
  for (let call = 1; call <= 500; call++) {
    await dtnn.complete(waves(), { pool });
    if (call % 100 === 0) rows[`after ${call} small calls`] = await residentMegabytes();
  }
  await dtnn.complete(waves(VIDEO), { pool, method: 'dtnn', maxIterations: 2 });
  rows['after a whole-tensor call'] = await residentMegabytes();
  await pause(2 * idleTimeoutMs);
  rows['once idle'] = await residentMegabytes();
  return rows;
}

async function inChromium(measure) {
  if (CHROMIUM.skip) return 'Chromium is not installed.';
  const [browser, site] = await Promise.all([CHROMIUM.launch(), serveRepository()]);
  try {
    const page = await browser.newPage();
    await page.goto(site.origin);
    return await measure(browser, page);
  } finally {
    site.close();
    await browser.close();
  }
}

async function stallsInPage() {
  const { measureStalls } = await import('/test/bench/stalls.js');
  return measureStalls(await import('/dist/browser.js'));
}

const PARTS = {
  size: () => ({ 'dist/browser.js gzipped, kB': Math.round(gzipSync(readFileSync('dist/browser.js')).length / 1000) }),
  memory: measureMemory,
  node: () => measureStalls(dtnn),
  chromium: () => inChromium((_, page) => page.evaluate(stallsInPage)),
  tasks: () => inChromium(measureLongestTask),
};

const chosen = process.argv.slice(2);
for (const name of chosen.length > 0 ? chosen : Object.keys(PARTS)) {
  console.log(name);
  console.table(await PARTS[name]());
}

import { VIDEO } from './stalls.js';

/** Runs in the page. The input is made beforehand, since that is the caller's cost. */
async function prepare(shape) {
  globalThis.tensor = (await import('/test/workers/faults.js')).waves(shape);
}

async function firstCall() {
  const { complete } = await import('/dist/browser.js');
  await complete(globalThis.tensor, { onProgress() {}, onPreview() {} });
}

/** From Chromium's trace of loading the package and one call. CPU time leaves out waiting for a busy core. */
export async function measureLongestTask(browser, page) {
  await page.evaluate(prepare, VIDEO);
  await browser.startTracing(page, { categories: ['toplevel'] });
  await page.evaluate(firstCall);
  const { traceEvents } = JSON.parse(await browser.stopTracing());
  const mainThreads = traceEvents.filter(({ args }) => args?.name === 'CrRendererMain');
  const onMain = (event) => mainThreads.some(({ pid, tid }) => event.pid === pid && event.tid === tid);
  const tasks = traceEvents.filter((event) => event.name.endsWith('RunTask') && event.tdur && onMain(event));
  const longest = (key) => Math.round(tasks.reduce((most, task) => Math.max(most, task[key]), 0) / 1000);
  return { tasks: tasks.length, 'longest, ms': longest('dur'), 'longest in CPU time, ms': longest('tdur') };
}

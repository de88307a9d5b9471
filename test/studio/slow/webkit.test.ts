import { expect, onTestFinished, test } from 'vitest';
import { WEBKIT } from '../../browser/launch.js';
import { startHost } from '../harness.js';

test.skipIf(WEBKIT.skip)('the studio completes a sample in WebKit, under the locale C', async () => {
  const host = await startHost();
  const browser = await WEBKIT.launch();
  onTestFinished(() => browser.close());
  await browser.goto(host.url);
  await browser.click('.sample');
  await browser.click('#workspace:not([hidden]) #run[aria-disabled=false]');
  expect(await browser.textOf('#result:not([hidden]) #result-summary')).toMatch(/[\d,]+ pixels mended/);
});

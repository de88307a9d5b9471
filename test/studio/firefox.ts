// Playwright cannot drive the stock Firefox. This gives Puppeteer's pages those of its calls that the studio's tests make.
import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';
import { FIREFOX } from '../browser/launch.js';

const TIMEOUT = 100_000;

/** Firefox saves to NAME.part, beside an empty NAME. */
async function nextDownload(downloads, folder) {
  const isWhole = (names) =>
    names.length === 1 && !names[0].endsWith('.part') && statSync(join(downloads, names[0])).size > 0;
  await vi.waitUntil(() => isWhole(readdirSync(downloads)), { timeout: TIMEOUT });
  const [name] = readdirSync(downloads);
  const path = join(mkdtempSync(join(folder, 'saved-')), name);
  renameSync(join(downloads, name), path);
  return { suggestedFilename: () => name, path: () => path };
}

function adapt(page, folder, downloads) {
  page.setDefaultTimeout(TIMEOUT);
  const $eval = async (selector, use, argument) => (await page.waitForSelector(selector)).evaluate(use, argument);
  const labelled = (name) => ({
    check: () =>
      page.$$eval(
        'label',
        (labels, text) => {
          const { control } = labels.find((label) => label.checkVisibility() && label.textContent.trim() === text);
          if (!control.checked) control.click();
        },
        name,
      ),
  });
  const enter = (control, { value, label }) => {
    control.value = label === undefined ? value : [...control.options].find(({ text }) => text === label).value;
    for (const type of ['input', 'change']) control.dispatchEvent(new Event(type, { bubbles: true }));
  };
  const same = ['on', 'goto', 'reload', 'goBack', 'evaluate', '$$eval', 'screenshot'];
  return {
    ...Object.fromEntries(same.map((name) => [name, page[name].bind(page)])),
    mouse: page.mouse,
    keyboard: page.keyboard,
    $eval,
    waitForFunction: (holds, argument) => page.waitForFunction(holds, {}, argument),
    waitForSelector: (selector) => page.waitForSelector(selector, { visible: true }),
    waitForEvent: () => nextDownload(downloads, folder),
    click: (selector) => page.locator(selector).click(),
    fill: (selector, value) => $eval(selector, enter, { value }),
    selectOption: (selector, value) => $eval(selector, enter, typeof value === 'string' ? { value } : value),
    textContent: (selector) => $eval(selector, (element) => element.textContent),
    inputValue: (selector) => $eval(selector, (control) => control.value),
    isChecked: (selector) => $eval(selector, (control) => control.checked),
    isVisible: (selector) =>
      page.evaluate((wanted) => document.querySelector(wanted)?.checkVisibility() ?? false, selector),
    getByLabel: labelled,
    getByRole: (_, { name }) => labelled(name),
    async setInputFiles(selector, files) {
      const own = mkdtempSync(join(folder, 'picked-'));
      const pathOf = ({ name, buffer }) => (writeFileSync(join(own, name), buffer), join(own, name));
      await (await page.$(selector)).uploadFile(...[files].flat().map((file) => (file.buffer ? pathOf(file) : file)));
    },
  };
}

async function newContext(browser, { viewport }) {
  const folder = mkdtempSync(join(tmpdir(), 'dtnn-firefox-'));
  const downloads = join(folder, 'downloads');
  mkdirSync(downloads);
  const context = await browser.createBrowserContext({
    downloadBehavior: { policy: 'allow', downloadPath: downloads },
  });
  return {
    async newPage() {
      const page = await context.newPage();
      await page.setViewport(viewport);
      return adapt(page, folder, downloads);
    },
    close: () => context.close().finally(() => rmSync(folder, { recursive: true })),
  };
}

export const FIREFOX_AS_PLAYWRIGHT = {
  skip: FIREFOX.skip,
  async launch() {
    const browser = await FIREFOX.launch();
    return { newContext: (options) => newContext(browser, options), close: () => browser.close() };
  },
};

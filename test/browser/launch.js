import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { launchWebKit } from './webkit.js';

function locate(setting, commands) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const candidates = commands.flatMap((command) => folders.map((folder) => join(folder, command)));
  return process.env[setting] ?? candidates.find((path) => existsSync(path));
}

function browser(setting, commands, launch) {
  const executablePath = locate(setting, commands);
  return {
    /** For `describe.skipIf`. In CI a missing browser fails instead. */
    skip: !executablePath && process.env.CI !== 'true',
    launch(args = []) {
      if (!executablePath) throw new Error(`${commands[0]} is not on the PATH, and ${setting} is not set.`);
      return launch(executablePath, args);
    },
  };
}

export const CHROMIUM = browser(
  'CHROMIUM_PATH',
  ['chromium', 'chromium-browser', 'google-chrome'],
  (executablePath, args) => chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic', ...args] }),
);

/** Playwright needs a Firefox build of its own, while Puppeteer drives the stock one. */
export const FIREFOX = browser('FIREFOX_PATH', ['firefox-esr', 'firefox'], async (executablePath) =>
  (await import('puppeteer-core')).launch({ browser: 'firefox', executablePath }),
);

export const WEBKIT = browser('WEBKIT_DRIVER_PATH', ['WebKitWebDriver'], launchWebKit);

import { spawn } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, inject, it, onTestFinished } from 'vitest';
import { CHROMIUM, FIREFOX, WEBKIT } from '../browser/launch.js';
import { run } from '../package/consumer.js';
import { emptyFolder, install, INSTALL_TIMEOUT_MS, userEnv as env } from './project.js';

const cwd = emptyFolder();
const SCRIPTS = Object.keys(JSON.parse(readFileSync('examples/package.json', 'utf8')).scripts);
const IN_NODE = SCRIPTS.filter((script) => script.startsWith('node'));
const IN_BROWSERS = SCRIPTS.filter((script) => !IN_NODE.includes(script) && script !== 'brush');

beforeAll(async () => {
  cpSync('examples', cwd, { recursive: true, filter: (path) => !/(node_modules|dist|\.next)$/.test(path) });
  // This copy has no lockfile from which Next.js could tell its root, and a test should not look for upgrades.
  const config = { turbopack: { root: cwd }, experimental: { agentUpgrade: false } };
  writeFileSync(join(cwd, 'next/next.config.js'), `export default ${JSON.stringify(config)};`);
  await install(inject('tarball'), { cwd });
}, INSTALL_TIMEOUT_MS);

/** Runs an example's script until the test ends, and gives the address that it prints. */
function serve(script) {
  const child = spawn('npm', ['run', script], { cwd, env, detached: true });
  // npm does not pass a signal on, so its whole process group gets it.
  onTestFinished(() => void (child.exitCode ?? process.kill(-child.pid)));
  let output = '';
  return new Promise((resolve, reject) => {
    child.stderr.on('data', (text) => (output += text));
    child.stdout.on('data', (text) => {
      output += text;
      const address = /http:\/\/(localhost|127\.0\.0\.1):\d+(?=\D)/.exec(output);
      if (address) resolve(address[0]);
    });
    child.on('exit', () => reject(new Error(`${script} ended early:\n${output}`)));
  });
}

/** The clip's values have an RMS of 0.5. */
function expectFilled(summary) {
  expect(summary).toMatch(/^Filled \d{4,} entries with an RMS error of 0\.0[01]\d\d$/);
}

it.each(IN_NODE)('%s completes a tensor', async (script) => {
  expectFilled((await run('npm', ['run', '--silent', script], { cwd, env })).stdout.trim());
});

it('next completes a tensor on the server', { timeout: 300_000 }, async () => {
  const page = await (await fetch(`${await serve('next')}/server`)).text();
  expectFilled(/<output>(.*?)<\/output>/.exec(page)[1]);
});

for (const [name, kind, scripts] of [
  ['Chromium', CHROMIUM, IN_BROWSERS],
  ['Firefox', FIREFOX, ['script-tag', 'csp']],
]) {
  // webpack is slow to minify the HDF5 reader, which is 4 MB.
  describe.skipIf(kind.skip)(`in ${name}`, { timeout: 300_000 }, () => {
    let browser;
    beforeAll(async () => void (browser = await kind.launch()));
    afterAll(() => browser?.close());

    it.each(scripts)('%s completes a tensor', async (script) => {
      const page = await browser.newPage();
      onTestFinished(() => page.close());
      const failure = new Promise((_, reject) => page.on('pageerror', reject));
      const loaded = page.goto(await serve(script), { timeout: 0 });
      await Promise.race([loaded.then(() => page.waitForSelector('output:not(:empty)', { timeout: 0 })), failure]);
      expectFilled(await page.$eval('output', (output) => output.textContent));
      expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
    });
  });
}

describe.skipIf(WEBKIT.skip)('in WebKit', () => {
  let browser;
  beforeAll(async () => void (browser = await WEBKIT.launch()));
  afterAll(() => browser?.close());

  it.each(['script-tag', 'csp', 'worker:build', 'files:build'])('%s completes a tensor', async (script) => {
    await browser.goto(await serve(script));
    expectFilled(await browser.textOf('output:not(:empty)'));
  });
});

// Playwright needs a WebKit build of its own, so Debian's WebKitGTK is driven over plain WebDriver.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { vi } from 'vitest';

const ELEMENT = 'element-6066-11e4-a52e-4f735466cecf';
const WAIT_MS = 90_000;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Opens one window, on a virtual screen, under the locale `C.UTF-8`. Each selector waits for its element. */
export async function launchWebKit(driverPath) {
  const port = await freePort();
  const driver = spawn('xvfb-run', ['--auto-servernum', driverPath, '--host=127.0.0.1', `--port=${port}`], {
    env: { ...process.env, LC_ALL: 'C.UTF-8', LANGUAGE: '' },
    stdio: 'ignore',
    // A process group of its own, so that the screen and the browser end with it.
    detached: true,
  });
  await once(driver, 'spawn');
  const stop = () => void (driver.exitCode ?? process.kill(-driver.pid));

  const send = async (method, path, body) => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: body && JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit answered ${JSON.stringify(body ?? path)} with: ${value.error}`);
    return value;
  };

  try {
    await vi.waitFor(() => send('GET', '/status'), { timeout: WAIT_MS, interval: 100 });
    const capabilities = { alwaysMatch: { timeouts: { implicit: WAIT_MS } } };
    const session = `/session/${(await send('POST', '/session', { capabilities })).sessionId}`;
    const find = async (value) =>
      `${session}/element/${(await send('POST', `${session}/element`, { using: 'css selector', value }))[ELEMENT]}`;
    return {
      goto: (url) => send('POST', `${session}/url`, { url }),
      textOf: async (selector) => send('GET', `${await find(selector)}/property/textContent`),
      click: async (selector) => send('POST', `${await find(selector)}/click`, {}),
      close: () => send('DELETE', session).finally(stop),
    };
  } catch (error) {
    stop();
    throw error;
  }
}

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { complete } from 'dtnn';
import { read } from 'dtnn/io';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { CHROMIUM } from '../browser/launch.js';
import { cube, download, file, holed, pick, run, useStudio } from './harness.js';

const COMMAND = ['dist/cli.js', 'studio'];
const dtnnStudio = (...flags) => spawnSync(process.execPath, [...COMMAND, ...flags], { encoding: 'utf8' });

describe('dtnn studio', () => {
  let server, url;
  beforeAll(async () => {
    server = spawn(process.execPath, [...COMMAND, '--port', '0']);
    [url] = await once(createInterface(server.stdout), 'line');
  });
  afterAll(() => server.kill());

  /** Unlike `fetch`, this sends a path as it is written. */
  async function statusOf(options) {
    const [response] = await once(request(url, options).end(), 'response');
    response.resume();
    return response.statusCode;
  }

  test('serves the page on 127.0.0.1, with its policy', async () => {
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const response = await fetch(`${url}?from=bookmark`);
    expect(await response.text()).toBe(readFileSync('dist/studio/index.html', 'utf8'));
    expect(response.headers.get('content-type')).toContain('text/html');
    expect(response.headers.get('content-security-policy')).toContain("connect-src 'none'");
  });

  test.each(['/cli.js', '/../cli.js', '/%2e%2e/cli.js', '/assets', '/assets/', '/%', '//'])(
    'has nothing at %s',
    async (path) => {
      expect(await statusOf({ path })).toBe(404);
    },
  );

  test('takes no uploads, and answers to its own names alone', async () => {
    expect(await statusOf({ method: 'POST' })).toBe(405);
    expect(await statusOf({ headers: { host: 'elsewhere.invalid' } })).toBe(403);
    expect(await statusOf({ headers: { host: 'localhost:1' }, method: 'HEAD' })).toBe(200);
  });

  test('says so when the port is busy or impossible', () => {
    const { port } = new URL(url);
    expect(dtnnStudio('--port', port)).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining(`Port ${port} is in use`),
    });
    expect(dtnnStudio('--port', '70000')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('between 0 and 65535'),
    });
  });

  test('prints its folder', () => {
    expect(dtnnStudio('--path')).toMatchObject({ status: 0, stdout: `${resolve('dist/studio')}\n` });
  });

  describe.skipIf(CHROMIUM.skip)('in a browser', () => {
    const openStudio = useStudio();

    test('completes data and stores itself under the headers that it is served with', async () => {
      const page = await openStudio({ url });
      await page.waitForSelector('#offline');
      const input = holed(cube());
      await pick(page, await file('cube.npy', input));
      await run(page);
      expect((await read(await download(page))).data).toEqual((await complete(input)).data);
    });
  });
});

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { run } from '../package/consumer.js';

export const INSTALL_TIMEOUT_MS = 600_000;

/** The environment without what the test runner and `npm run` added, which would steer bundlers and npm. */
export const userEnv = Object.fromEntries(
  Object.entries({ ...process.env, NO_COLOR: '1' }).filter(
    ([name]) => !/^(NODE_ENV|VITEST.*|npm_config_local_prefix)$/.test(name),
  ),
);

/** A folder that is removed after the suite. */
export function emptyFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'dtnn-host-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function install(specifier, { cwd, env = userEnv }) {
  return run('npm', ['install', '--prefix', '.', '--no-audit', '--no-fund', '--prefer-offline', specifier], {
    cwd,
    env,
  });
}

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { run } from '../package/consumer.js';

export const INSTALL_TIMEOUT_MS = 600_000;

/** Plain output, and no tool calls home. */
const QUIET = { NO_COLOR: '1', DO_NOT_TRACK: '1', NEXT_TELEMETRY_DISABLED: '1', DENO_NO_UPDATE_CHECK: '1' };

/** The environment without what the test runner and `npm run` added, which would steer bundlers and npm. */
export const userEnv = Object.fromEntries(
  Object.entries({ ...process.env, ...QUIET }).filter(
    ([name]) => !/^(NODE_ENV|VITEST.*|npm_config_local_prefix)$/.test(name),
  ),
);

/** A folder that is removed after the suite. */
export function emptyFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'dtnn-host-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Installs one package, or a list of them. */
export function install(specifiers, { cwd, env = userEnv }) {
  const flags = ['--prefix', '.', '--no-audit', '--no-fund', '--prefer-offline'];
  return run('npm', ['install', ...flags, ...[specifiers].flat()], { cwd, env });
}

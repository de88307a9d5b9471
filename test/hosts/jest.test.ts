import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, inject, it } from 'vitest';
import { mat73 } from '../io/fixtures.js';
import { run } from '../package/consumer.js';
import { emptyFolder, install, INSTALL_TIMEOUT_MS, userEnv as env } from './project.js';

const cwd = emptyFolder();

beforeAll(async () => {
  cpSync('test/hosts/jest', cwd, { recursive: true });
  const { bytes } = await mat73([{ name: 'x', kind: 'uint8', shape: [2, 2], entries: Uint8Array.of(1, 2, 3, 4) }]);
  writeFileSync(join(cwd, 'v73.mat'), bytes);
  await install([inject('tarball'), 'jest@30.5.2', 'jest-environment-jsdom@30.5.2'], { cwd });
}, INSTALL_TIMEOUT_MS);

/** Jest must exit by itself, and with every test passed. */
async function expectToPass(spec, config, flags = []) {
  const settings = JSON.stringify({ ...config, testRegex: spec, testTimeout: 60_000 });
  const args = [...flags, 'node_modules/jest/bin/jest.js', '--config', settings];
  const { code, stderr } = await run(process.execPath, args, { cwd, env }).catch((failed) => failed);
  expect(code, stderr).toBeUndefined();
  expect(stderr).toMatch(/^Tests: +(\d+) passed, \1 total/m);
}

it.each(['jsdom', 'node'])('works under Jest in the %s environment', (testEnvironment) =>
  expectToPass('package.spec.cjs', { testEnvironment }),
);

it("works in Jest's mode for ES modules, with the setting that the manual gives", () => {
  const config = { testEnvironment: 'jsdom', testEnvironmentOptions: { customExportConditions: ['node'] } };
  return expectToPass('module.spec.mjs', config, ['--experimental-vm-modules']);
});

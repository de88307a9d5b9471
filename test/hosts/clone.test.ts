// The README's commands as a newcomer types them, in a clone of the last commit.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { examplesOf } from '../manual/examples.js';
import { numbersOf } from '../manual/inputs.js';
import { run } from '../package/consumer.js';
import { emptyFolder, INSTALL_TIMEOUT_MS, userEnv } from './project.js';

const cwd = emptyFolder();

it("runs the README's commands in a fresh clone", { timeout: INSTALL_TIMEOUT_MS }, async () => {
  await run('git', ['clone', '--quiet', '.', cwd]);
  const commands = examplesOf('README.md').flatMap(({ language, code }) => (language === 'sh' ? code : []));
  const env = { ...userEnv, npm_config_prefer_offline: 'true', npm_config_audit: 'false' };
  const { stdout } = await run('sh', ['-e', '-c', commands.join('\n')], { cwd, env });

  expect(String(readFileSync(join(cwd, 'dtnn-demo.png')).subarray(1, 4))).toBe('PNG');
  const [before, after] = ['samples/weather.csv', 'filled.csv'].map((name) =>
    numbersOf(readFileSync(join(cwd, name))).flat(),
  );
  expect(before.some(Number.isNaN)).toBe(true);
  expect(after.some(Number.isNaN)).toBe(false);
  expect(after.map((value, at) => (Number.isNaN(before[at]) ? NaN : value))).toEqual(before);
  expect(stdout).toMatch(/RMSE[^]*Linear/);
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, inject, it } from 'vitest';
import { RAMP, run } from '../package/consumer.js';
import { emptyFolder, install, INSTALL_TIMEOUT_MS, userEnv as env } from './project.js';

const cwd = emptyFolder();
const SCRIPT = `
  import { complete } from 'dtnn';
  import { read, write } from 'dtnn/io';
  const { data } = await complete(await read(await write(${RAMP}, { name: 'ramp.csv' })));
  console.log(String(data[100]));`;

beforeAll(async () => {
  writeFileSync(join(cwd, 'main.mjs'), SCRIPT);
  await install([inject('tarball'), 'bun@1.5.0', 'deno@2.9.6'], { cwd });
}, INSTALL_TIMEOUT_MS);

it.each(['bun', 'deno'])('%s gives what Node gives, and exits', async (runtime) => {
  const output = async (command, ...args) => (await run(command, [...args, 'main.mjs'], { cwd, env })).stdout;
  const expected = await output(process.execPath);
  expect(Math.abs(Number(expected) - 100)).toBeLessThan(5);
  expect(await output(`node_modules/.bin/${runtime}`, 'run')).toBe(expected);
});

import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect } from 'vitest';

export const run = promisify(execFile);

/** Runs a script in a new Node process, and gives what it printed. It must exit by itself, with no warning. */
export async function evaluate(script, { cwd, type = 'module', flags = [], env = process.env }) {
  const args = [...flags, `--input-type=${type}`, '--eval', script];
  const { stdout, stderr } = await run(process.execPath, args, { cwd, env, timeout: 100_000 });
  expect(stderr).toBe('');
  return stdout.trim();
}

/** Source text: a ramp, in which the missing entry is 100. */
export const RAMP = '{ shape: [8, 8, 4], data: Float32Array.from({ length: 256 }, (_, i) => (i === 100 ? NaN : i)) }';

export async function expectImportAndRequire(options) {
  const use = `complete(${RAMP}).then(({ data }) => console.log(data[100]));`;
  const imported = await evaluate(`import { complete } from 'dtnn'; ${use}`, options);
  const required = await evaluate(`const { complete } = require('dtnn'); ${use}`, { ...options, type: 'commonjs' });
  expect(Math.abs(Number(imported) - 100)).toBeLessThan(5);
  expect(required).toBe(imported);
}

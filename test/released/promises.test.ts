// program/ is a user's program, written against version 0.1.0, and program/stored holds files that 0.1.0 wrote.
// A failure here is a broken promise: mend the package, not the program.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, inject, it } from 'vitest';
import { run } from '../package/consumer.js';
import { REPORT, reportTypes } from './public-types.js';

const cwd = join(inject('consumer'), 'released');
const node = (...args) => run(process.execPath, args, { cwd }).catch((failed) => failed);

describe('a program written against the first release', () => {
  let compiled;
  beforeAll(async () => {
    cpSync('test/released/program', cwd, { recursive: true });
    // It emits JavaScript even where types do not fit.
    compiled = await node(join(process.cwd(), 'node_modules/typescript/bin/tsc'));
  });

  it('type-checks', () => expect([compiled.stdout, compiled.code]).toEqual(['', undefined]));

  it.each(['complete', 'io', 'mathematics', 'command', 'stored'])('runs %s.ts', async (part) => {
    const { code, stdout, stderr } = await node('--test-reporter=tap', `${part}.js`);
    expect(code, stdout + stderr).toBeUndefined();
    expect(stdout).toMatch(/^# pass [1-9]/m);
  });
});

it('has a current report of the public types', async () => {
  const committed = readFileSync(REPORT, 'utf8').replaceAll('\r\n', '\n');
  expect(await reportTypes(), 'If the change is meant, run `npm run report:types`').toBe(committed);
});

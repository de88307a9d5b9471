// program/ is a user's program, written against the first release, and program/second uses all that the second added.
// Each has, in stored/, files that its release wrote. program/models has model files of version 1.
// A failure here is a broken promise: mend the package, not the program.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, inject, it } from 'vitest';
import { run } from '../package/consumer.js';
import { REPORT, reportTypes } from './public-types.js';

const cwd = join(inject('consumer'), 'released');
const node = (...args) => run(process.execPath, args, { cwd }).catch((failed) => failed);

describe('a program written against earlier releases', () => {
  let compiled;
  beforeAll(async () => {
    cpSync('test/released/program', cwd, { recursive: true });
    // It emits JavaScript even where types do not fit.
    compiled = await node(join(process.cwd(), 'node_modules/typescript/bin/tsc'));
  });

  it('type-checks', () => expect([compiled.stdout, compiled.code]).toEqual(['', undefined]));

  const parts = ['complete', 'io', 'command', 'stored'];
  it.concurrent.each([...parts, 'mathematics', ...parts.map((part) => `second/${part}`), 'models/stored'])(
    'runs %s.ts',
    async (part) => {
      const { code, stdout, stderr } = await node('--test-reporter=tap', `${part}.js`);
      expect(code, stdout + stderr).toBeUndefined();
      expect(stdout).toMatch(/^# pass [1-9]/m);
    },
  );
});

it('has a current report of the public types', async () => {
  const committed = readFileSync(REPORT, 'utf8').replaceAll('\r\n', '\n');
  expect(await reportTypes(), 'If the change is meant, run `npm run report:types`').toBe(committed);
});

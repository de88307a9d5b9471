import { ESLint } from 'eslint';
import { describe, expect, it } from 'vitest';

const eslint = new ESLint({ ruleFilter: ({ ruleId }) => ruleId.startsWith('dtnn/') });

/** What a rule of the project's own configuration says, were a file to hold this code. */
async function complaints(rule: string, filePath: string, code: string) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  expect(messages.filter(({ fatal }) => fatal)).toEqual([]);
  return messages.filter(({ ruleId }) => ruleId === `dtnn/${rule}`);
}

describe('layers', () => {
  it.each([
    ['ts/base/tensor.ts', "import { createPool } from '../workers/pool.js';", ['upward']],
    ['ts/workers/pool.ts', "import type { Dataset } from '../io/dataset.js';", ['upward']],
    ['ts/workers/pool.ts', "export const load = () => import('../io/index.js');", ['upward']],
    ['ts/workers/pool.ts', "export type { Tensor } from 'dtnn';", ['upward']],
    ['ts/metrics/index.ts', "export * from '../algebra/index.js';", ['upward']],
    ['ts/io/index.ts', "import '../cli/main.js';", ['upward']],
    ['ts/cli/main.ts', "import type { Tensor } from '../base/tensor.js';", ['internal']],
    ['ts/studio/main.ts', "import { read } from '../io/index.js';", ['internal']],
    ['ts/studio/main.ts', "import '../cli/main.js';", ['internal']],
    ['ts/workers/pool.ts', "import '../base/tensor.js'; import './lane.js'; import 'comlink';", []],
    ['ts/cli/main.ts', "import 'dtnn'; import 'dtnn/io'; import '../samples/index.js';", []],
  ])('%s: %s', async (file, code, faults) => {
    expect((await complaints('layers', file, code)).map(({ messageId }) => messageId)).toEqual(faults);
  });
});

describe('no-circles', () => {
  it.each([
    "import { createPool } from './pool.js';",
    "import type { Pool } from './pool.js';",
    "export type Pool = import('./pool.js').Pool;",
  ])('finds the circle that %s closes', async (code) => {
    const [{ message }] = await complaints('no-circles', 'ts/workers/failure.ts', code);
    expect(message).toMatch(/: ts\/workers\/failure.ts -> ts\/workers\/pool.ts -> .+ -> ts\/workers\/failure.ts/);
  });

  it('lets two ways lead to one file', async () => {
    const code = "import './connection.js'; import './failure.js';";
    expect(await complaints('no-circles', 'ts/workers/pool.ts', code)).toEqual([]);
  });
});

describe('oldest-browsers', () => {
  it.each([
    '[2, 1].toSorted()',
    '([2, 1] as readonly number[]).toReversed()',
    'new Float32Array(2).findLast(Boolean)',
    "Object.hasOwn({}, 'a')",
    'structuredClone({})',
    'AbortSignal.timeout(1)',
    'new AbortController().signal.throwIfAborted()',
  ])('refuses %s in the library', async (code) => {
    const [{ message }] = await complaints('oldest-browsers', 'ts/io/index.ts', code);
    expect(message).toMatch(/is missing from chrome 92/);
  });

  it.each([
    ['ts/io/index.ts', '[1].at(0); new DecompressionStream("gzip"); ({ toSorted() {} }).toSorted();'],
    ['ts/studio/main.ts', '[1].with(0, 2);'],
    ['ts/cli/main.ts', 'AbortSignal.any([]);'],
  ])('accepts in %s: %s', async (file, code) => {
    expect(await complaints('oldest-browsers', file, code)).toEqual([]);
  });
});

// The recipes of docs/languages.md, as the page has them. The checks are in their own languages, in `languages/`.
import { execFile, spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { CLI, POSIX, test } from '../cli/harness.js';
import { examplesOf } from '../manual/examples.js';

const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';
const CHECKS = resolve('test/hosts/languages');
const DASK_TIMEOUT_MS = 300_000;

const lacks = (program, ...words) => !POSIX || (!process.env.CI && spawnSync(program, words).status !== 0);
const lacksModules = (...names) =>
  lacks(PYTHON, '-c', `import importlib.util as u; assert all(map(u.find_spec, ${JSON.stringify(names)}))`);

/** The function under a heading, and the lines that show its use. */
const recipeOf = (title) =>
  examplesOf('docs/languages.md')
    .filter(({ heading }) => heading === title)
    .map(({ code }) => code);

/** Runs a program in the folder, with the built command on its `PATH`. A failed check rejects, with its message. */
async function run(folder, program, ...words) {
  folder.put('bin/dtnn', '#!/bin/sh\nexec "$DTNN_NODE" "$DTNN_CLI" "$@"\n');
  chmodSync(folder.path('bin/dtnn'), 0o755);
  const env = {
    ...{ ...process.env, DTNN_NODE: process.execPath, DTNN_CLI: CLI, TMPDIR: folder.root },
    ...{ PATH: folder.path('bin') + delimiter + process.env.PATH, PYTHONPATH: CHECKS, PYTHONDONTWRITEBYTECODE: '1' },
  };
  return (await promisify(execFile)(program, words, { cwd: folder.root, env })).stdout;
}

test.for([
  { title: 'NumPy', checks: 'arrays.py', modules: ['numpy'] },
  { title: 'pandas', checks: 'frames.py', modules: ['pandas'] },
  { title: 'xarray, Zarr and Dask', checks: 'cluster.py', modules: ['xarray', 'zarr', 'distributed'] },
])('the recipe for $title', { timeout: DASK_TIMEOUT_MS }, async ({ title, checks, modules }, { folder, skip }) => {
  skip(lacksModules(...modules), `Python lacks one of ${modules.join(', ')}`);
  const [recipe, example] = recipeOf(title);
  const parts = [
    ...new Set([recipeOf('NumPy')[0], recipe]),
    `EXAMPLE = ${JSON.stringify(example)}`,
    readFileSync(resolve(CHECKS, checks), 'utf8'),
    'if __name__ == "__main__": print("passed")',
  ];
  folder.put('main.py', parts.join('\n'));
  expect(await run(folder, PYTHON, 'main.py')).toBe('passed\n');
  expect(existsSync(folder.path('refused.txt')) ? folder.text('refused.txt') : '').toBe('');
});

test.skipIf(lacks('octave-cli', '--version'))('the recipe for MATLAB, in Octave', async ({ folder }) => {
  const [recipe, example] = recipeOf('MATLAB');
  folder.put('dtnn_complete.m', recipe);
  folder.put('recipe_example.m', example);
  folder.put('main.m', `${readFileSync(resolve(CHECKS, 'arrays.m'), 'utf8')}\ndisp('passed');\n`);
  expect(await run(folder, 'octave-cli', '--norc', '--no-history', '--quiet', 'main.m')).toBe('passed\n');
});

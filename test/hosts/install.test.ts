import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { read, write } from 'dtnn/io';
import { beforeAll, describe, expect, inject, it } from 'vitest';
import { expectImportAndRequire, run } from '../package/consumer.js';
import { emptyFolder, install, INSTALL_TIMEOUT_MS, userEnv } from './project.js';

/** A PATH with Node, npm, git and what git's own scripts call, and so with no Emscripten, compiler or Python. */
const tools = emptyFolder();
for (const tool of ['node', 'npm', 'git', 'sh', 'basename', 'sed', 'uname']) {
  const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, tool));
  symlinkSync(candidates.find(existsSync), join(tools, tool));
}

describe.each([
  ['the tarball', inject('tarball')],
  // This installs the last commit, not the working tree.
  ['a git URL', `git+${pathToFileURL('.').href.replace(/\/$/, '')}`],
])('installed from %s with only Node', (_, specifier) => {
  const place = { cwd: emptyFolder(), env: { ...userEnv, PATH: tools } };
  beforeAll(() => install(specifier, place), INSTALL_TIMEOUT_MS);

  it('completes a tensor through import and require', () => expectImportAndRequire(place));

  it('completes a file with the command', async () => {
    const data = Float32Array.from({ length: 256 }, (_, i) => (i === 100 ? NaN : i));
    const [input] = await write({ data, shape: [8, 8, 4] }, { name: 'in.npy' });
    writeFileSync(join(place.cwd, input.name), input.bytes);
    await run('node_modules/.bin/dtnn', ['complete', 'in.npy', '-o', 'out.npy'], place);
    const completed = await read({ name: 'out.npy', bytes: readFileSync(join(place.cwd, 'out.npy')) });
    expect(Math.abs(completed.data[100] - 100)).toBeLessThan(5);
  });
});

import { execSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { buildIfStale } from './build.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

/** Packs a copy without its scripts: `prepare` would rebuild dist/ under other tests, and npm 10 cannot skip it. */
function pack(folder) {
  const copy = join(folder, 'source');
  for (const path of [...manifest.files, 'LICENSE', 'README.md']) cpSync(path, join(copy, path), { recursive: true });
  writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  const [{ filename }] = JSON.parse(execSync('npm pack --json', { cwd: copy, encoding: 'utf8' }));
  return join(copy, filename);
}

/** An install that needs no network. The package can reach its declared dependencies and nothing else. */
function unpack(tarball, consumer) {
  const installed = join(consumer, 'node_modules/dtnn');
  mkdirSync(installed, { recursive: true });
  execSync('tar -xzf - --strip-components=1', { cwd: installed, input: readFileSync(tarball) });
  for (const name of [...Object.keys(manifest.dependencies), '@types/node', '@observablehq/plot']) {
    const link = join(consumer, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(resolve('node_modules', name), link, 'junction');
  }
}

/** Tests get the paths with `inject('tarball')` and `inject('consumer')`, a project that has the package. */
export default function setup({ provide }) {
  buildIfStale();
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'dtnn-pack-')));
  const tarball = pack(folder);
  const consumer = join(folder, 'consumer');
  unpack(tarball, consumer);
  provide('tarball', tarball);
  provide('consumer', consumer);
  return () => rmSync(folder, { recursive: true, force: true });
}

import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const SOURCES = [
  'ts',
  'rollup',
  'rollup.config.js',
  'rollup.studio.config.js',
  'package.json',
  'tsconfig.json',
  'wasm-build/dtnn.wasm',
];
const STAMPS = 'dist/.built';

function lastChange(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  const children = stats?.isDirectory() ? readdirSync(path) : [];
  return Math.max(stats?.mtimeMs ?? 0, ...children.map((name) => lastChange(join(path, name))));
}

/** Builds those targets of `rollup.config.js` that are older than the source. */
export function buildIfStale(targets) {
  const started = new Date();
  const changed = Math.max(...SOURCES.map(lastChange));
  const stale = targets.filter((target) => lastChange(join(STAMPS, target)) < changed);
  if (stale.length === 0) return;
  const rollup = ['node_modules/rollup/dist/bin/rollup', '--config', '--silent', '--configOnly', stale.join(',')];
  execFileSync(process.execPath, rollup, { stdio: 'inherit' });
  mkdirSync(STAMPS, { recursive: true });
  for (const target of stale) {
    writeFileSync(join(STAMPS, target), '');
    utimesSync(join(STAMPS, target), started, started);
  }
}

export default () => buildIfStale(['node']);

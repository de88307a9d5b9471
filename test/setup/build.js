import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const CONFIGS = ['rollup', 'rollup.config.js', 'rollup.studio.config.js', 'package.json', 'tsconfig.json'];
const SOURCES = ['ts', 'wasm-build/dtnn.wasm', ...CONFIGS];

/** The targets of `rollup.config.js`, each with an output that tells its age. */
const OUTPUTS = {
  node: 'dist/index.js',
  cjs: 'dist/cjs',
  browser: 'dist/browser.js',
  studio: 'dist/studio',
  types: 'dist/types',
};

function lastChange(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  const children = stats?.isDirectory() ? readdirSync(path) : [];
  return Math.max(stats?.mtimeMs ?? 0, ...children.map((name) => lastChange(join(path, name))));
}

export function buildIfStale(targets = Object.keys(OUTPUTS)) {
  const changed = Math.max(...SOURCES.map(lastChange));
  const stale = targets.filter((target) => lastChange(OUTPUTS[target]) < changed);
  if (stale.length === 0) return;
  const rollup = ['node_modules/rollup/dist/bin/rollup', '--config', '--silent', '--configOnly', stale.join(',')];
  execFileSync(process.execPath, rollup, { stdio: 'inherit' });
}

export default () => buildIfStale(['node', 'cjs']);

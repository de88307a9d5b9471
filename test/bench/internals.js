// `complete` bundled with its table of estimators, which the package does not export, so that parts can be switched off.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { rollup } from 'rollup';
import { onwarn, sourcePlugins } from '../../rollup/plugins.js';

export async function loadInternals() {
  const folder = mkdtempSync(join(tmpdir(), 'dtnn-bench-'));
  try {
    const [input, file] = ['entry.js', 'bundle.mjs'].map((name) => join(folder, name));
    const modules = ['ts/api/complete.ts', 'ts/methods/auto/grid/estimators/index.ts'];
    writeFileSync(input, modules.map((path) => `export * from ${JSON.stringify(resolve(path))};`).join('\n'));
    const bundle = await rollup({ input, external: /^node:/, plugins: sourcePlugins('node'), onwarn });
    await bundle.write({ file });
    return await import(pathToFileURL(file).href);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

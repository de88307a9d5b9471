import { rmSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import commonjs from '@rollup/plugin-commonjs';
import inject from '@rollup/plugin-inject';
import json from '@rollup/plugin-json';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import esbuild from 'rollup-plugin-esbuild';
import { OLDEST_BROWSERS, targetOf } from './browsers.js';
import { embed } from './embed.js';
import { LIBRARY, specifierOf } from './entries.js';
import { splitLists } from './split-lists.js';

/** The CLI and the studio import the package by its name, which holds them to the public interface. */
const ownName = () => {
  const sources = new Map(Object.entries(LIBRARY).map(([name, file]) => [specifierOf(name), resolve(file)]));
  return { name: 'own-name', resolveId: (id) => sources.get(id) };
};

/** Within ts/platform, `browser.ts` takes the place of the `node.ts` beside it. */
const browserPlatform = () => ({
  name: 'browser-platform',
  resolveId: (id, importer) =>
    id === './node.js' && importer?.startsWith(resolve('ts/platform')) ? resolve(importer, '../browser.ts') : null,
});

/** Node's globals that jsdom lacks, or replaces with its own, by the module that also has them. */
const NODE_GLOBALS = {
  'node:buffer': ['Blob'],
  'node:stream/web': [
    'CompressionStream',
    'DecompressionStream',
    'ReadableStream',
    'TransformStream',
    'WritableStream',
  ],
  'node:timers': ['clearTimeout', 'setImmediate', 'setTimeout'],
  'node:util': ['TextDecoder', 'TextEncoder'],
  'node:worker_threads': ['MessageChannel'],
};

/** Imports those, in our code and in what we bundle, so that neither jsdom nor a test's fake timers reach the package. */
const nodeGlobals = () => {
  const imports = Object.entries(NODE_GLOBALS).flatMap(([from, names]) => names.map((name) => [name, [from, name]]));
  return inject({ modules: Object.fromEntries(imports), sourceMap: false });
};

/** Everything that turns `ts/` into JavaScript for a platform, 'node' or 'browser'. */
export function sourcePlugins(platform) {
  const browser = platform === 'browser';
  return [
    ownName(),
    browser && browserPlatform(),
    embed(),
    esbuild({ target: browser ? targetOf(OLDEST_BROWSERS.library) : 'es2022', sourceMap: false }),
    splitLists(),
    nodeResolve({ browser, preferBuiltins: !browser, exportConditions: [platform] }),
    commonjs({ include: /node_modules/ }),
    json({ preferConst: true }),
    !browser && nodeGlobals(),
  ];
}

/** What Terser leaves of esbuild's output gzips about 5% better. */
export const minifyFurther = () => ({
  name: 'minify-further',
  async renderChunk(code) {
    const { minify } = await import('terser');
    return (await minify(code, { module: true, ecma: 2020, compress: { passes: 2 } })).code;
  },
});

/** Removes what an earlier build left, such as chunks under other hashes. */
export const clean = (path) => ({
  name: 'clean',
  renderStart: () => rmSync(path, { recursive: true, force: true }),
});

/** For each command, an executable in the folder above the output, where package.json's `bin` has it. */
export const writeLaunchers = (names) => ({
  name: 'write-launchers',
  writeBundle({ dir }) {
    for (const name of names) {
      const load = `createRequire(import.meta.url)('./${basename(dir)}/${name}.cjs');`;
      const script = `#!/usr/bin/env node\nimport { createRequire } from 'node:module';\n\n${load}\n`;
      writeFileSync(resolve(dir, `../${name}.js`), script, { mode: 0o755 });
    }
  },
});

/** A missing import or export would otherwise be a warning now and a crash for the user. */
export function onwarn(warning, warn) {
  if (['UNRESOLVED_IMPORT', 'MISSING_EXPORT'].includes(warning.code)) throw new Error(warning.message);
  if (!(warning.id ?? warning.ids?.[0])?.includes('node_modules')) warn(warning);
}

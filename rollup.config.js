import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { minify } from 'rollup-plugin-esbuild';
import studio from './rollup.studio.config.js';
import { OLDEST_BROWSERS, targetOf } from './rollup/browsers.js';
import { emitEmbedded, hoistCore } from './rollup/embed.js';
import { COMMANDS, LIBRARY, PORTABLE } from './rollup/entries.js';
import { copyLicences } from './rollup/licences.js';
import { clean, minifyFurther, onwarn, sourcePlugins, writeLaunchers } from './rollup/plugins.js';

const { dependencies = {} } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Node loads `dependencies` from node_modules. Anything else that the source imports is bundled. */
const external = (id) =>
  id.startsWith('node:') || Object.keys(dependencies).some((name) => id === name || id.startsWith(`${name}/`));

function canRequire(id) {
  try {
    return Boolean(createRequire(import.meta.url).resolve(id));
  } catch {
    return false;
  }
}

/** Entries share chunks, so that there is one `DtnnError` and one default pool across subpaths. */
const chunked = (dir, format, extension) => ({
  dir,
  format,
  entryFileNames: `[name].${extension}`,
  chunkFileNames: `chunks/[name]-[hash].${extension}`,
  generatedCode: 'es2015',
  minifyInternalExports: false,
  // Hoisted imports have no names, and esbuild warns of each in a package without side effects.
  hoistTransitiveImports: false,
});

const TARGETS = {
  node: () => ({
    input: LIBRARY,
    output: chunked('dist', 'es', 'js'),
    external,
    plugins: [sourcePlugins('node'), clean('dist/chunks'), emitEmbedded()],
  }),

  // The commands are here, since Node loads CommonJS sooner than ES modules.
  cjs: () => ({
    input: { ...LIBRARY, ...COMMANDS },
    output: chunked('dist/cjs', 'cjs', 'cjs'),
    // A dependency that is an ES module only is bundled, since Jest refuses `import()` by default.
    external: (id) => external(id) && canRequire(id),
    plugins: [sourcePlugins('node'), clean('dist/cjs'), writeLaunchers(Object.keys(COMMANDS))],
  }),

  // Dependencies are bundled here, so that a page can load these files with no bundler and no import map.
  browser: () => [
    {
      input: PORTABLE,
      output: chunked('dist/browser', 'es', 'js'),
      plugins: [sourcePlugins('browser'), clean('dist/browser')],
    },
    {
      input: LIBRARY.index,
      output: { file: 'dist/browser.js', inlineDynamicImports: true },
      plugins: [
        sourcePlugins('browser'),
        minify({ target: targetOf(OLDEST_BROWSERS.library) }),
        minifyFurther(),
        hoistCore(),
      ],
    },
  ],

  studio: () => studio,

  types: async () => ({
    input: LIBRARY,
    output: ['ts', 'cts'].map((kind) => ({
      ...chunked(`dist/types/${kind}`, 'es', `d.${kind}`),
      plugins: [clean(`dist/types/${kind}`)],
    })),
    external,
    plugins: [(await import('rollup-plugin-dts')).dts()],
  }),
};

/** `npm run build -- --configOnly node,browser` builds some of the targets. */
export default async ({ configOnly }) => {
  const names = configOnly?.split(',') ?? Object.keys(TARGETS);
  const configs = await Promise.all(names.map((name) => TARGETS[name]()));
  return configs.flat().map((config) => ({ onwarn, ...config, plugins: [config.plugins, copyLicences()] }));
};

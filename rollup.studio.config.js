import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { minify } from 'rollup-plugin-esbuild';
import { OLDEST_BROWSERS, targetOf } from './rollup/browsers.js';
import { licencesIn } from './rollup/licences.js';
import { clean, sourcePlugins } from './rollup/plugins.js';

const SOURCE = 'ts/studio';
const OUTPUT = 'dist/studio';
const TARGET = targetOf(OLDEST_BROWSERS.studio);

const read = (file) => readFileSync(`${SOURCE}/${file}`, 'utf8');

const bundleAlone = (file, options) =>
  buildSync({
    entryPoints: [`${SOURCE}/${file}`],
    bundle: true,
    minify: true,
    target: TARGET,
    write: false,
    ...options,
  }).outputFiles[0].text;

/** Provides the address of the engine's script, whose name has a hash in it. Declared in ts/studio/engine/url.d.ts. */
const engineUrl = () => ({
  name: 'engine-url',
  resolveId: (id) => (id === 'studio:engine-url' ? `\0${id}` : null),
  load(id) {
    if (id !== '\0studio:engine-url') return null;
    const chunk = this.emitFile({ type: 'chunk', id: `${SOURCE}/engine/worker.ts`, name: 'engine' });
    return `export default import.meta.ROLLUP_FILE_URL_${chunk};`;
  },
});

/**
 * uPlot hands `navigator.language` to `Intl` as it loads. Under the locale `C` that is no language tag, and the error
 * would leave the page blank. `Intl`'s own default is always valid.
 */
const uplotLocale = () => ({
  name: 'uplot-locale',
  transform(code, id) {
    if (!/node_modules[\\/]uplot[\\/]/.test(id)) return null;
    if (!code.includes('nav.language')) this.error('uPlot no longer reads nav.language. See if this is still needed.');
    return code.replaceAll('nav.language', 'undefined');
  },
});

/** Mediabunny's `browser` field leaves out its access to Node's files, but that field is not read beside `exports`. */
const mediabunnyWithoutNode = () => ({
  name: 'mediabunny-without-node',
  load: (id) => (/[\\/]mediabunny[\\/].*[\\/]node\.js$/.test(id) ? 'export const fs = undefined;' : null),
});

/** Adds the page, which names its files by relative paths so that the folder can be served from anywhere. */
const page = () => ({
  name: 'page',
  generateBundle(_, bundle) {
    const styles = this.emitFile({ type: 'asset', name: 'studio.css', source: bundleAlone('styles/index.css') });
    const fields = {
      policy: JSON.parse(read('policy.json')).join('; '),
      styles: this.getFileName(styles),
      script: Object.values(bundle).find(({ name }) => name === 'studio').fileName,
    };
    const source = read('index.html').replace(/{{(\w+)}}/g, (_, name) => fields[name]);
    this.emitFile({ type: 'asset', fileName: 'index.html', source });
    this.emitFile({ type: 'asset', fileName: 'icon.svg', source: read('icon.svg') });
    // The folder is published by itself, with other people's code in it.
    const notices = ['LICENSE', 'THIRD_PARTY_NOTICES.md'].map((file) => readFileSync(file, 'utf8'));
    const licences = [...notices, ...licencesIn(bundle).map(({ text }) => text)].join('\n\n');
    this.emitFile({ type: 'asset', fileName: 'licences.txt', source: licences });
  },
});

/** Adds the service worker, with the list of every other file. It changes whenever one of them does. */
const serviceWorker = () => ({
  name: 'service-worker',
  generateBundle(_, bundle) {
    const files = Object.keys(bundle).sort();
    const hash = files.reduce(
      (sum, file) => sum.update(bundle[file].code ?? bundle[file].source),
      createHash('sha256'),
    );
    const define = { FILES: JSON.stringify(files), VERSION: JSON.stringify(hash.digest('hex').slice(0, 12)) };
    const source = bundleAlone('offline/service-worker.ts', { define });
    this.emitFile({ type: 'asset', fileName: 'service-worker.js', source });
  },
});

export default [
  {
    input: { studio: `${SOURCE}/main.ts` },
    output: {
      dir: OUTPUT,
      entryFileNames: 'assets/[name]-[hash].js',
      chunkFileNames: 'assets/[name]-[hash].js',
      assetFileNames: 'assets/[name]-[hash][extname]',
    },
    plugins: [
      engineUrl(),
      uplotLocale(),
      mediabunnyWithoutNode(),
      sourcePlugins('browser'),
      minify({ target: TARGET }),
      clean(OUTPUT),
      page(),
      serviceWorker(),
    ],
  },
];

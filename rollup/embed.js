import { readFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { OLDEST_BROWSERS, targetOf } from './browsers.js';
import { webpCodec } from './webp.js';

let bundledWorker;
let packedWasm;

function browserWorker() {
  bundledWorker ??= buildSync({
    entryPoints: ['ts/workers/worker.ts'],
    bundle: true,
    minify: true,
    format: 'iife',
    target: targetOf(OLDEST_BROWSERS.library),
    write: false,
  }).outputFiles[0].text;
  return bundledWorker;
}

/** Node's `parentPort` has the interface of a Web Worker's `self`, so one script serves both. */
const nodeWorker = () => `((self) => {\n${browserWorker()}})(require('node:worker_threads').parentPort);\n`;

const wasm = () => readFileSync('wasm-build/dtnn.wasm');

export async function compressedInBase64(bytes) {
  const { compress } = await import('lzma1');
  return Buffer.from(compress(bytes, 7)).toString('base64');
}

/** Declared in `ts/platform/embedded.d.ts`. */
const STRINGS = {
  'embedded:worker': browserWorker,
  'embedded:node-worker': nodeWorker,
  'embedded:wasm': () => wasm().toString('base64'),
};

/** Bundlers and minifiers keep a comment that begins so, and the MPL wants it beside every copy of the core. */
const NOTICE = `/*! The WebAssembly core includes Eigen, unmodified, under the Mozilla Public License 2.0
 * (https://mozilla.org/MPL/2.0/). Its source is at https://gitlab.com/libeigen/eigen.
 * THIRD_PARTY_NOTICES.md in the package dtnn names the other components. */
`;

const MODULES = {
  'embedded:wasm-lzma': async () => `export default '${await (packedWasm ??= compressedInBase64(wasm()))}';`,
  ...Object.fromEntries(
    Object.entries(STRINGS).map(([id, text]) => [id, () => `export default ${JSON.stringify(text())};`]),
  ),
  'embedded:webp-decoder': () => webpCodec('dec/webp_dec'),
  'embedded:webp-encoder': () => webpCodec('enc/webp_enc'),
};

/** Provides the worker script and the core as string modules, and the codecs of WebP. */
export const embed = () => ({
  name: 'embed',
  resolveId: (id) => (Object.hasOwn(MODULES, id) ? `\0${id}` : null),
  load: (id) => (id.startsWith('\0embedded:') ? MODULES[id.slice(1)]() : null),
  banner: ({ moduleIds }) => (moduleIds.some((id) => id.startsWith('\0embedded:wasm')) ? NOTICE : ''),
});

/**
 * Moves the packed core to the top of a minified file. gzip has one code for each block, which suits base64 or script but
 * not both, and so every place where they meet costs 2 kB.
 */
export const hoistCore = () => ({
  name: 'hoist-core',
  async renderChunk(code) {
    const literal = JSON.stringify(await packedWasm);
    return code.replace(literal, 'packedCore').replace(NOTICE, `${NOTICE}const packedCore=${literal};`);
  },
});

/** Writes the same as files, for hosts that serve them themselves. */
export const emitEmbedded = () => ({
  name: 'emit-embedded',
  generateBundle() {
    const files = { 'worker.js': browserWorker(), 'worker.cjs': nodeWorker(), 'dtnn.wasm': wasm() };
    for (const [fileName, source] of Object.entries(files)) this.emitFile({ type: 'asset', fileName, source });
  },
});

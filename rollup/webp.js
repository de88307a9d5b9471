import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const contentOf = (path) => readFileSync(createRequire(import.meta.url).resolve(`@jsquash/webp/codec/${path}`));

/**
 * One of libwebp's two codecs as a module that holds its own wasm. As published, the loader finds that by a URL, which
 * a host's bundler would break, and it sets globals, which here are a private object's.
 */
export function webpCodec(path) {
  const loader = String(contentOf(`${path}.js`))
    .replaceAll('import.meta.url', 'scriptUrl')
    .replace('export default Module;', '');
  return `
    const scriptUrl = '', self = { location: { href: '' } };
    const globalThis = { Uint8Array, Uint8ClampedArray, ImageData: class { constructor(data) { this.data = data; } } };
    ${loader.replace('scriptUrl="https://localhost"', '')}
    const base64 = '${contentOf(`${path}.wasm`).toString('base64')}';
    let compiled;
    export default async function start() {
      compiled = compiled || WebAssembly.compile(Uint8Array.from(atob(base64), (c) => c.charCodeAt(0)));
      const module = await compiled;
      return new Promise((succeed, fail) => Module({
        locateFile: (name) => name,
        instantiateWasm(imports, ready) {
          WebAssembly.instantiate(module, imports).then(ready, fail);
          return {};
        },
      }).then(succeed, fail));
    }`;
}

import { readFileSync } from 'node:fs';
import { Core } from '../../ts/core/core.js';

/** A core on the calling thread, from `dtnn.wasm` or from `harness.wasm`, which has each kernel beside plain Eigen. */
export function loadCore(name: 'dtnn' | 'harness') {
  return Core.startAtOnce(
    new WebAssembly.Module(readFileSync(new URL(`../../wasm-build/${name}.wasm`, import.meta.url))),
  );
}

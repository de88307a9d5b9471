import { DtnnError } from '../base/errors.js';
import { isArrayBuffer, typeName } from '../base/type-name.js';
import { compileBuiltInWasm, readLocal } from '../platform/index.js';
import { messageOf } from './failure.js';

export type WasmSource = string | URL | BufferSource | WebAssembly.Module;

/** A module that only declares a function type with a v128 parameter, which is invalid without SIMD. */
const SIMD_MODULE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 1, 5, 1, 0x60, 1, 0x7b, 0];

export function isWasmSource(value: unknown): value is WasmSource {
  return isLocation(value) || isArrayBuffer(value) || ArrayBuffer.isView(value) || isModule(value);
}

function isLocation(value: unknown): value is string | URL {
  return typeof value === 'string' || typeName(value) === 'URL';
}

function isModule(value: unknown): value is WebAssembly.Module {
  return typeName(value) === 'WebAssembly.Module';
}

async function download(url: string | URL): Promise<BufferSource> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${String(url)} answered with status ${response.status}`);
  return response.arrayBuffer();
}

async function compileSource(source: WasmSource): Promise<WebAssembly.Module> {
  if (isLocation(source)) {
    return WebAssembly.compile(await (readLocal(source) ?? download(source)));
  }
  return isModule(source) ? source : WebAssembly.compile(source);
}

async function compile(source: WasmSource | undefined): Promise<WebAssembly.Module> {
  if (typeof WebAssembly !== 'object' || !WebAssembly.validate(new Uint8Array(SIMD_MODULE))) {
    throw new DtnnError(
      'WASM_UNAVAILABLE',
      'WebAssembly SIMD is missing or turned off here. dtnn needs Chrome 92, Firefox 113, Safari 16.4, Node 20 or later.',
    );
  }
  try {
    return await (source === undefined ? compileBuiltInWasm() : compileSource(source));
  } catch (cause) {
    const message = messageOf(cause).replace(/\.$/, '');
    const hint = /content security|CSP/i.test(message) ? " Add 'wasm-unsafe-eval' to the policy's script-src." : '';
    throw new DtnnError('WASM_UNAVAILABLE', `The WebAssembly core did not load: ${message}.${hint}`, { cause });
  }
}

/** Compiles once, so that all workers share the optimised code. A failure is forgotten: the next call tries again. */
export function wasmLoader(source?: WasmSource): () => Promise<WebAssembly.Module> {
  let loading: Promise<WebAssembly.Module> | undefined;
  return () =>
    (loading ??= compile(source).catch((error: unknown) => {
      loading = undefined;
      throw error;
    }));
}

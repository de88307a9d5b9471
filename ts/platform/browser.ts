import compressedWasm from 'embedded:wasm-lzma';
import workerSource from 'embedded:worker';
import { unpackLzma } from './lzma.js';
import type { Platform } from './platform.js';

const BLOCKED =
  'its script did not load. If a Content Security Policy forbids blob: workers, pass `createWorker` to createPool()';

let workerUrl: string | undefined;

/** A Blob has the page's origin, so this works when the package itself comes from a CDN. */
function startBuiltInWorker(): Worker {
  workerUrl ??= URL.createObjectURL(new Blob([workerSource], { type: 'text/javascript' }));
  return new Worker(workerUrl, { name: 'dtnn' });
}

function decodeBase64(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

export const coreCount: Platform['coreCount'] = () => navigator.hardwareConcurrency || 2;

export const startThread: Platform['startThread'] = (create, onDeath) => {
  const worker = (create ?? startBuiltInWorker)() as Worker;
  worker.addEventListener('error', (event) => {
    // The call reports it, so the host's own error handler need not.
    event.preventDefault();
    onDeath(new Error(event.message || BLOCKED));
  });
  worker.addEventListener('messageerror', () => onDeath(new Error('its message could not be read')));
  return {
    endpoint: worker,
    diesSilently: true,
    keepAlive: () => undefined,
    terminate() {
      worker.terminate();
      return Promise.resolve();
    },
  };
};

export const compileBuiltInWasm: Platform['compileBuiltInWasm'] = async () =>
  WebAssembly.compile(await unpackLzma(decodeBase64(compressedWasm), yieldToEventLoop));

export const readLocal: Platform['readLocal'] = () => undefined;

export const yieldToEventLoop: Platform['yieldToEventLoop'] = () =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });

export const startTimer: Platform['startTimer'] = (callback, milliseconds) => {
  const timer = setTimeout(callback, milliseconds);
  return () => clearTimeout(timer);
};

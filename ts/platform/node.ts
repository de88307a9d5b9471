import { readFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import nodeEndpoint from 'comlink/dist/esm/node-adapter.mjs';
import workerSource from 'embedded:node-worker';
import wasm from 'embedded:wasm';
import type { Platform } from './platform.js';

function startBuiltInWorker(): Worker {
  return new Worker(workerSource, {
    eval: true,
    // The host's flags and NODE_OPTIONS would load its preloads again, and --input-type would break the script.
    execArgv: [],
    env: {},
    // The worker prints nothing, so spare the cost of piping its streams to ours.
    stdout: true,
    stderr: true,
  });
}

export const coreCount: Platform['coreCount'] = availableParallelism;

export const startThread: Platform['startThread'] = (create, onDeath) => {
  const worker = (create ?? startBuiltInWorker)() as Worker;
  worker.on('error', onDeath);
  worker.on('messageerror', onDeath);
  worker.on('exit', (status) => onDeath(new Error(`it exited with status ${status}`)));
  return {
    endpoint: nodeEndpoint(worker),
    diesSilently: false,
    keepAlive: (alive) => (alive ? worker.ref() : worker.unref()),
    async terminate() {
      await worker.terminate();
    },
  };
};

// V8 compiles functions on first use, so this is brief; `WebAssembly.compile` would wait on a busy event loop.
export const compileBuiltInWasm: Platform['compileBuiltInWasm'] = () =>
  Promise.resolve(new WebAssembly.Module(Buffer.from(wasm, 'base64')));

export const readLocal: Platform['readLocal'] = (location) => {
  if (/^(https?|data|blob):/i.test(String(location))) return undefined;
  return readFile(/^file:/i.test(String(location)) ? new URL(location) : location);
};

export const yieldToEventLoop: Platform['yieldToEventLoop'] = () => new Promise((resolve) => setImmediate(resolve));

export const startTimer: Platform['startTimer'] = (callback, milliseconds) => {
  const timer = setTimeout(callback, milliseconds).unref();
  return () => clearTimeout(timer);
};

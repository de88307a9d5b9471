import type { Endpoint } from 'comlink';

/** A Web Worker in a browser, or a `Worker` of `node:worker_threads` in Node. */
export interface WorkerLike {
  postMessage(message: unknown): void;
  terminate(): unknown;
}

/** A running worker, behind one interface for Node and browsers. */
export interface Thread {
  endpoint: Endpoint;
  /** True where a worker can be ended without any event saying so. */
  diesSilently: boolean;
  /** Whether the worker keeps the process from exiting. */
  keepAlive(alive: boolean): void;
  terminate(): Promise<void>;
}

/** All that differs between Node and browsers. */
export interface Platform {
  coreCount: () => number;
  /** Runs the built-in worker script, or the worker that `create` makes. `onDeath` may be called more than once. */
  startThread: (create: (() => WorkerLike) | undefined, onDeath: (cause: unknown) => void) => Thread;
  compileBuiltInWasm: () => Promise<WebAssembly.Module>;
  /** Reads a local file. Gives undefined for a location that is to be fetched instead. */
  readLocal: (location: string | URL) => Promise<BufferSource> | undefined;
  /** Resolves in a later macrotask, which a background tab does not delay as it does timers. */
  yieldToEventLoop: () => Promise<void>;
  /** A timer that does not keep the process alive. Returns the function that cancels it. */
  startTimer: (callback: () => void, milliseconds: number) => () => void;
}

/** Unpacks a sound zlib stream of up to `most` bytes by the host's own code. Nothing for any other, or without such code. */
export type Unzlib = (packed: Uint8Array, most: number) => Uint8Array | undefined;

import { DtnnError } from '../base/errors.js';
import { callback, checkOptionsOf, integer, numberWhere, rule, type Rules } from '../base/rules.js';
import { coreCount } from '../platform/index.js';
import type { WorkerLike } from '../platform/platform.js';
import type { Lane } from './lane.js';
import { Scheduler } from './scheduler.js';
import { isWasmSource, wasmLoader } from './wasm.js';

export type { Lane };

/** Workers that calls can share, through their `pool` option. They start on first use. */
export interface Pool {
  /** The most workers that run at once. */
  readonly size: number;
  /** Ends the workers. Calls that are running, and any later ones, reject with `POOL_CLOSED`. */
  close(): Promise<void>;
}

export interface PoolOptions {
  /** The most workers that run at once. By default the number of cores, up to 8. */
  workers?: number;
  /** How long after the last call the workers end and give their memory back. Default 5000; may be `Infinity`. */
  idleTimeoutMs?: number;
  /** Starts a worker on the `dtnn/worker` script, for pages whose Content Security Policy forbids `blob:` workers. */
  createWorker?: () => WorkerLike;
  /** `dtnn/dtnn.wasm` in place of the built-in copy: its URL (or path, in Node), its bytes, or a compiled module. */
  wasm?: string | URL | ArrayBuffer | ArrayBufferView | object;
}

/** Each worker costs memory, and one calling thread can feed only so many. */
const MAX_DEFAULT_WORKERS = 8;
const MAX_WORKERS = 128;
const DEFAULT_IDLE_TIMEOUT_MS = 5000;
/** A longer timer would fire at once. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

const RULES: Rules<PoolOptions> = {
  workers: integer(1, MAX_WORKERS),
  idleTimeoutMs: numberWhere(
    `a number from 0 to ${MAX_TIMEOUT_MS}, or Infinity`,
    (n) => n === Infinity || (n >= 0 && n <= MAX_TIMEOUT_MS),
  ),
  createWorker: callback,
  wasm: rule('a URL, bytes or a WebAssembly.Module', isWasmSource),
};

const loadBuiltInWasm = /* @__PURE__ */ wasmLoader();
let sharedPool: Scheduler | undefined;

function createScheduler({ workers, idleTimeoutMs, createWorker, wasm }: PoolOptions): Scheduler {
  return new Scheduler({
    size: workers ?? Math.min(coreCount(), MAX_DEFAULT_WORKERS),
    idleTimeoutMs: idleTimeoutMs ?? DEFAULT_IDLE_TIMEOUT_MS,
    createWorker,
    loadWasm: wasm === undefined ? loadBuiltInWasm : wasmLoader(wasm),
  });
}

export function createPool(options: PoolOptions = {}): Pool {
  checkOptionsOf('createPool', options, RULES);
  return createScheduler(options);
}

export interface LaneOptions {
  pool?: Pool;
  /** A positive integer. An owned pool caps it at its size; the shared pool grows to meet it. */
  workers?: number;
  signal?: AbortSignal;
}

export const LANE_RULES: Rules<LaneOptions> = {
  workers: integer(1, MAX_WORKERS),
  pool: rule('a pool from createPool', (value) => typeof value === 'object' && value !== null),
  signal: rule('an AbortSignal', (value) => typeof (value as AbortSignal | null)?.addEventListener === 'function'),
};

/** Throws `ABORTED` for a signal that has fired already, and `POOL_CLOSED` for a closed pool. */
export function openLane({ pool, workers, signal }: LaneOptions): Lane {
  if (pool === undefined) {
    sharedPool ??= createScheduler({});
    return sharedPool.openLane(Math.min(workers ?? sharedPool.size, MAX_WORKERS), signal);
  }
  if (!(pool instanceof Scheduler)) {
    throw new DtnnError('INVALID_OPTION', 'The option `pool` must be a pool that createPool() made.');
  }
  return pool.openLane(Math.min(workers ?? pool.size, pool.size), signal);
}

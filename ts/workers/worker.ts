// The script that each worker runs. In Node, `self` is the worker's `parentPort` (see `rollup/embed.js`).
import { expose, transfer } from 'comlink';
import { Core } from '../core/core.js';
import type { JobObserver } from '../core/job.js';
import { workerFailure } from './failure.js';
import { transferablesOf, type Notice, type Reply, type Request, type WorkerApi } from './protocol.js';

/** Progress comes no more often than a screen could show it. */
const PROGRESS_INTERVAL_MS = 16;

const port = self as unknown as MessagePort;
let started: Promise<WebAssembly.Module>;
let core: Core | undefined;

function notify(notice: Notice, buffers: ArrayBuffer[] = []): void {
  port.postMessage(notice, buffers);
}

/** Resolves with the name once the lock is held, or with undefined where locks are denied, as in a sandboxed frame. */
function holdForever(lock: string): Promise<string | undefined> {
  return new Promise<string>((resolve, reject) => {
    navigator.locks.request(lock, () => new Promise(() => resolve(lock))).catch(reject);
  }).catch(() => undefined);
}

function observerFor({ ticket, wantsProgress, wantsPreview }: Request): JobObserver {
  const observer: JobObserver = {};
  let lastProgress = -Infinity;
  if (wantsProgress) {
    observer.onProgress = (fraction) => {
      if (fraction < 1 && performance.now() - lastProgress < PROGRESS_INTERVAL_MS) return;
      lastProgress = performance.now();
      notify({ notice: 'progress', ticket, fraction });
    };
  }
  if (wantsPreview) {
    observer.onPreview = (estimate) => notify({ notice: 'preview', ticket, estimate }, transferablesOf({ estimate }));
  }
  return observer;
}

function run(module: WebAssembly.Module, request: Request): Reply {
  try {
    core ??= Core.startAtOnce(module);
    const outputs = core.run(request.job, observerFor(request));
    return transfer({ outputs, memoryBytes: core.memoryBytes }, transferablesOf(outputs));
  } catch (error) {
    const { code, message } = workerFailure(error);
    const memoryBytes = core?.memoryBytes ?? 0;
    core = undefined;
    return { code, message, memoryBytes };
  }
}

const api: WorkerApi = {
  start(module, lock) {
    started = Promise.resolve(lock && holdForever(lock)).then((heldLock) => {
      notify({ notice: 'ready', heldLock });
      return module;
    });
  },
  run: async (request) => run(await started, request),
};

expose(api, port);

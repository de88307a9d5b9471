import { transfer, wrap, type Remote } from 'comlink';
import { DtnnError } from '../base/errors.js';
import type { FloatArray } from '../base/tensor.js';
import { typeName } from '../base/type-name.js';
import type { Job, JobObserver, JobOutputs } from '../core/job.js';
import { startThread, startTimer } from '../platform/index.js';
import type { Thread, WorkerLike } from '../platform/platform.js';
import { workerFailure } from './failure.js';
import { transferablesOf, type Notice, type WorkerApi } from './protocol.js';

/** A script that is not ours, or that was ended as it started, never answers and raises no event. */
const START_TIMEOUT_MS = 20_000;

/** A plain job is copied. A function is called each time the job is sent, and its typed arrays are transferred. */
export type JobSource = Job | (() => Job | Promise<Job>);

export interface WorkerSetup {
  createWorker: (() => WorkerLike) | undefined;
  loadWasm: () => Promise<WebAssembly.Module>;
}

/** In a sandbox such as Jest's, a worker's arrays arrive as those of the realm outside, on which `instanceof` fails. */
function inOwnRealm(array: FloatArray): FloatArray {
  const Own = [Float32Array, Float64Array].find(({ name }) => name === typeName(array));
  return Own && !(array instanceof Own) ? new Own(array) : array;
}

/**
 * The calling thread's side of one worker.
 *
 * Comlink leaves a call pending for ever when its worker goes away. So does `run`: the owner hears of a death through
 * `onDeath`, once, and settles or resends the jobs itself.
 */
export class Connection {
  /** The size that the worker's WebAssembly memory had after its last job. */
  memoryBytes = 0;

  readonly #thread: Thread;
  readonly #remote: Remote<WorkerApi>;
  readonly #started: Promise<void>;
  readonly #onDeath: (error: DtnnError) => void;
  readonly #observers = new Map<number, JobObserver>();
  #cancelStartTimer: (() => void) | undefined;
  #nextTicket = 0;
  #ended = false;

  constructor({ createWorker, loadWasm }: WorkerSetup, onDeath: (error: DtnnError) => void) {
    this.#onDeath = onDeath;
    this.#thread = startThread(createWorker, (cause) => this.#die(cause));
    this.#remote = wrap(this.#thread.endpoint);
    this.#thread.endpoint.addEventListener('message', (event) => this.#receive((event as MessageEvent<Notice>).data));
    // Last, since in Node adding a listener undoes it.
    this.#thread.keepAlive(false);
    this.#started = loadWasm()
      .then((module) => this.#start(module))
      .catch((cause: unknown) => this.#die(cause));
  }

  async run(source: JobSource, observer: JobObserver): Promise<JobOutputs> {
    const ticket = this.#nextTicket++;
    this.#observers.set(ticket, observer);
    this.#thread.keepAlive(true);
    try {
      await this.#started;
      const job = typeof source === 'function' && !this.#ended ? await source() : (source as Job);
      if (this.#ended) return await new Promise(() => undefined);
      const request = { ticket, job, wantsProgress: !!observer.onProgress, wantsPreview: !!observer.onPreview };
      const reply = await this.#remote.run(transfer(request, job === source ? [] : transferablesOf(job.inputs)));
      this.memoryBytes = reply.memoryBytes;
      if ('code' in reply) throw new DtnnError(reply.code, reply.message);
      return Object.fromEntries(Object.entries(reply.outputs).map(([name, array]) => [name, inOwnRealm(array)]));
    } finally {
      this.#observers.delete(ticket);
      if (this.#observers.size === 0 && !this.#ended) this.#thread.keepAlive(false);
    }
  }

  /** Stops the worker at once, even inside a job. */
  end(): Promise<void> {
    this.#ended = true;
    this.#cancelStartTimer?.();
    this.#observers.clear();
    return this.#thread.terminate();
  }

  #start(module: WebAssembly.Module): void {
    if (this.#ended) return;
    const silence = `it did not answer within ${START_TIMEOUT_MS / 1000} s of starting`;
    this.#cancelStartTimer = startTimer(() => this.#die(new Error(silence)), START_TIMEOUT_MS);
    // Locks are shared by all tabs of an origin, hence the random name.
    const lock = this.#thread.diesSilently ? `dtnn-${crypto.getRandomValues(new Uint32Array(4)).join('-')}` : undefined;
    // Not awaited: jobs queue behind this message, so the worker has work as soon as it is up.
    this.#remote.start(module, lock).catch((cause: unknown) => this.#die(cause));
  }

  #receive(message: Notice | null): void {
    if (this.#ended) return;
    switch (message?.notice) {
      case 'ready':
        this.#cancelStartTimer?.();
        if (message.heldLock) this.#dieWhenReleased(message.heldLock);
        break;
      case 'progress':
        this.#observers.get(message.ticket)?.onProgress?.(message.fraction);
        break;
      case 'preview':
        this.#observers.get(message.ticket)?.onPreview?.(inOwnRealm(message.estimate));
        break;
    }
  }

  /** The browser hands the worker's lock on when the worker is gone, however it went. */
  #dieWhenReleased(lock: string): void {
    navigator.locks.request(lock, () => this.#die(new Error('it was terminated'))).catch(() => undefined);
  }

  #die(cause: unknown): void {
    if (!this.#ended) this.#onDeath(workerFailure(cause));
  }
}

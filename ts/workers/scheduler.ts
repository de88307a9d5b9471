import { DtnnError } from '../base/errors.js';
import type { JobObserver, JobOutputs } from '../core/job.js';
import { startTimer } from '../platform/index.js';
import { abortError, onAbort } from './abort.js';
import { Connection, type JobSource, type WorkerSetup } from './connection.js';
import { workerFailure } from './failure.js';
import type { Lane } from './lane.js';
import { LocalCore } from './local-core.js';

/** One job runs and one waits in the worker's inbox, so that it need not wait for a busy calling thread. */
const JOBS_PER_WORKER = 2;

/** WebAssembly memory never shrinks, so a worker that grew past this is ended as soon as it has no job. */
const KEPT_MEMORY_BYTES = 256 * 2 ** 20;

/**
 * How long a worker may go on with the jobs of a call that has ended. It is about what a new one would take to start and
 * warm up, so waiting for short jobs and ending long ones each cost at most twice the better choice.
 */
const GRACE_MS = 100;

interface Task {
  source: JobSource;
  observer: JobObserver;
  retried: boolean;
  resolve: (outputs: JobOutputs) => void;
  reject: (error: unknown) => void;
}

/** The state behind a lane. */
interface Call {
  width: number;
  waiting: Task[];
  /** What waits through `until`. */
  listeners: Set<(error: unknown) => void>;
  unsubscribe?: () => void;
  ended?: { error: unknown };
}

/** A worker. It holds tasks of one call at a time, so ending it for one call's abort harms no other. */
interface Slot {
  connection: Connection;
  call: Call | undefined;
  /** The running task first. */
  tasks: Task[];
  /** Set while its call has ended and its jobs have not. */
  cancelGrace?: () => void;
}

export interface SchedulerSettings extends WorkerSetup {
  size: number;
  idleTimeoutMs: number;
}

/** Shares workers among calls. It runs `size` workers at most, or as many as its widest open lane asks for. */
export class Scheduler {
  readonly #settings: SchedulerSettings;
  /** The call that was given a worker longest ago comes first. */
  readonly #calls = new Set<Call>();
  readonly #slots = new Set<Slot>();
  readonly #exits = new Set<Promise<void>>();
  readonly #local: LocalCore;
  #cancelIdleTimer: (() => void) | undefined;
  #closed = false;

  constructor(settings: SchedulerSettings) {
    this.#settings = settings;
    this.#local = new LocalCore(settings.loadWasm);
  }

  get size(): number {
    return this.#settings.size;
  }

  openLane(width: number, signal?: AbortSignal): Lane {
    if (this.#closed) throw new DtnnError('POOL_CLOSED', 'The pool is closed.');
    if (signal?.aborted) throw abortError(signal);
    const call: Call = { width, waiting: [], listeners: new Set() };
    call.unsubscribe = signal && onAbort(signal, () => this.#endCall(call, abortError(signal)));
    this.#calls.add(call);
    this.#cancelIdleTimer?.();
    return {
      width,
      warm: (count) => this.#warm(call, count),
      run: (source, observer = {}) => this.#submit(call, source, observer),
      runHere: (job) => this.#until(call, this.#local.run(job)),
      until: (value) => this.#until(call, value),
      fail: (error) => this.#endCall(call, error),
      close: () => this.#endCall(call, new DtnnError('ABORTED', 'The call ended before this job did.')),
    };
  }

  async close(): Promise<void> {
    this.#closed = true;
    const error = new DtnnError('POOL_CLOSED', 'The pool was closed during the call.');
    for (const call of this.#calls) this.#endCall(call, error);
    this.#cancelIdleTimer?.();
    this.#endWorkers();
    await Promise.all(this.#exits);
  }

  #warm(call: Call, count: number): void {
    try {
      while (!call.ended && this.#slots.size < Math.min(count, call.width)) this.#startWorker();
    } catch {
      // The first job meets the same failure, and has a caller to tell.
    }
  }

  #until<Value>(call: Call, value: Value | PromiseLike<Value>): Promise<Value> {
    return new Promise((resolve, reject) => {
      call.listeners.add(reject);
      void Promise.resolve(value)
        .then(resolve, reject)
        .finally(() => call.listeners.delete(reject));
      if (call.ended) throw call.ended.error;
    });
  }

  #submit(call: Call, source: JobSource, observer: JobObserver): Promise<JobOutputs> {
    const outcome = new Promise<JobOutputs>((resolve, reject) => {
      if (call.ended) throw call.ended.error;
      const guarded = {
        onProgress: this.#guard(call, observer.onProgress),
        onPreview: this.#guard(call, observer.onPreview),
      };
      call.waiting.push({ source, observer: guarded, retried: false, resolve, reject });
      this.#dispatch();
    });
    outcome.catch(() => undefined);
    return outcome;
  }

  /** What a callback throws ends its call, instead of escaping from a message handler. */
  #guard<T>(call: Call, callback: ((value: T) => void) | undefined): ((value: T) => void) | undefined {
    if (!callback) return undefined;
    return (value) => {
      try {
        if (!call.ended) callback(value);
      } catch (error) {
        this.#endCall(call, error);
      }
    };
  }

  #dispatch(): void {
    if (this.#closed) return;
    for (let call = this.#neediestCall(); call && this.#hasSpareWorker(); call = this.#neediestCall()) {
      this.#giveWorker(call);
    }
    const needy = this.#neediestCall();
    for (const slot of this.#slots) {
      const { call } = slot;
      if (!call || call.waiting.length === 0 || slot.tasks.length >= JOBS_PER_WORKER) continue;
      // A worker that another call deserves more is left to run dry.
      if (!needy || this.#slotsOf(needy).length >= this.#slotsOf(call).length) this.#send(slot, call);
    }
  }

  /** Of the calls that could use another worker, the one that has the fewest. */
  #neediestCall(): Call | undefined {
    let neediest: Call | undefined;
    let fewest = Infinity;
    for (const call of this.#calls) {
      if (call.waiting.length === 0) continue;
      const held = this.#slotsOf(call).length;
      if (held < call.width && held < fewest) [neediest, fewest] = [call, held];
    }
    return neediest;
  }

  #hasSpareWorker(): boolean {
    const busy = this.#slots.size - this.#slotsOf(undefined).length;
    return busy < this.size || [...this.#calls].some((call) => busy < call.width);
  }

  #slotsOf(call: Call | undefined): Slot[] {
    return [...this.#slots].filter((slot) => slot.call === call);
  }

  #giveWorker(call: Call): void {
    this.#calls.delete(call);
    this.#calls.add(call);
    try {
      this.#send(this.#slotsOf(undefined).at(0) ?? this.#startWorker(), call);
    } catch (cause) {
      call.waiting.shift()?.reject(workerFailure(cause));
    }
  }

  #send(slot: Slot, call: Call): void {
    const [task] = call.waiting.splice(0, 1);
    slot.call = call;
    slot.tasks.push(task);
    slot.connection.run(task.source, task.observer).then(
      (outputs) => this.#finish(slot, task, () => task.resolve(outputs)),
      (error: unknown) => this.#finish(slot, task, () => task.reject(error)),
    );
  }

  #finish(slot: Slot, task: Task, settle: () => void): void {
    // The worker may have been ended with this reply on its way. Its tasks have then been settled or resent.
    if (!this.#slots.has(slot)) return;
    settle();
    slot.tasks.splice(slot.tasks.indexOf(task), 1);
    if (slot.tasks.length === 0) {
      slot.call = undefined;
      slot.cancelGrace?.();
      if (slot.connection.memoryBytes > KEPT_MEMORY_BYTES) this.#endWorker(slot);
    }
    this.#dispatch();
  }

  #startWorker(): Slot {
    const connection = new Connection(this.#settings, (error) => this.#recover(slot, error));
    const slot: Slot = { connection, call: undefined, tasks: [] };
    this.#slots.add(slot);
    return slot;
  }

  /** After a worker's death. Only the running task can be to blame, so only it uses up its retry. */
  #recover(slot: Slot, error: DtnnError): void {
    this.#endWorker(slot);
    const { call, tasks } = slot;
    if (!call) return;
    if (!call.ended) {
      if (tasks[0].retried) tasks.shift()?.reject(error);
      else tasks[0].retried = true;
      call.waiting.unshift(...tasks);
    }
    this.#dispatch();
  }

  #endWorker(slot: Slot): void {
    this.#slots.delete(slot);
    slot.cancelGrace?.();
    const exit = slot.connection.end().finally(() => this.#exits.delete(exit));
    this.#exits.add(exit);
  }

  #endWorkers(): void {
    for (const slot of this.#slots) this.#endWorker(slot);
    this.#local.release();
  }

  #endCall(call: Call, error: unknown): void {
    if (call.ended) return;
    call.ended = { error };
    for (const reject of call.listeners) reject(error);
    call.unsubscribe?.();
    this.#calls.delete(call);
    for (const slot of this.#slotsOf(call)) {
      for (const task of slot.tasks) task.reject(error);
      slot.cancelGrace = startTimer(() => {
        this.#endWorker(slot);
        this.#dispatch();
      }, GRACE_MS);
    }
    for (const task of call.waiting.splice(0)) task.reject(error);
    // Deferred, or calls that share a signal would each start workers for the next one to end.
    void Promise.resolve().then(() => this.#dispatch());
    if (this.#calls.size === 0) this.#startIdleTimer();
  }

  #startIdleTimer(): void {
    const { idleTimeoutMs } = this.#settings;
    if (idleTimeoutMs < Infinity) this.#cancelIdleTimer = startTimer(() => this.#endWorkers(), idleTimeoutMs);
  }
}

import { DtnnError, type ErrorCode } from '../base/errors.js';
import type { FloatArray } from '../base/tensor.js';
import type { Job, JobObserver, JobOutputs } from './job.js';

/** In the order of `Failure` in `cpp/support/fail.h`. */
const FAILURES: readonly ErrorCode[] = ['INVALID_OPTION', 'OUT_OF_MEMORY', 'NUMERICAL_FAILURE'];

/** A preview copies the whole estimate, so they come no closer than this. */
const PREVIEW_INTERVAL_MS = 250;

interface Call {
  job: Job;
  observer: JobObserver;
  outputs: JobOutputs;
  lastPreview: number;
}

/**
 * One instance of the WebAssembly core, with its own memory.
 *
 * The core pulls its inputs and pushes its outputs through the imports below (see `cpp/boundary/job.h`), so nothing
 * on this side allocates, frees or keeps a pointer. An instance whose `run` threw must not be used again: the C++
 * stack was not unwound.
 */
export class Core {
  #exports: WebAssembly.Exports = {};
  readonly #texts = new Map<number, string>();
  #call: Call | undefined;

  /** A page's main thread may not instantiate a module of this size at once. */
  static async start(module: WebAssembly.Module): Promise<Core> {
    const core = new Core();
    return core.#adopt(await WebAssembly.instantiate(module, core.#imports()));
  }

  static startAtOnce(module: WebAssembly.Module): Core {
    const core = new Core();
    return core.#adopt(new WebAssembly.Instance(module, core.#imports()));
  }

  #adopt({ exports }: WebAssembly.Instance): this {
    this.#exports = exports;
    this.#invoke('_initialize');
    return this;
  }

  /** The size of the instance's memory. It only grows. */
  get memoryBytes(): number {
    return this.#buffer.byteLength;
  }

  run(job: Job, observer: JobObserver = {}): JobOutputs {
    const call: Call = { job, observer, outputs: {}, lastPreview: -Infinity };
    this.#call = call;
    try {
      this.#invoke(job.task);
    } finally {
      this.#call = undefined;
    }
    const outputs = { ...call.outputs };
    for (const next of job.next ?? []) {
      const later = this.run({ ...next, inputs: { ...job.inputs, ...call.outputs, ...next.inputs } });
      for (const [name, values] of Object.entries(later)) outputs[`${next.name ?? next.task}.${name}`] = values;
    }
    return outputs;
  }

  #invoke(name: string): void {
    const task = this.#exports[name];
    if (typeof task !== 'function') {
      throw new DtnnError('WASM_UNAVAILABLE', `The WebAssembly core has no task "${name}": it is of another version.`);
    }
    (task as () => void)();
  }

  #imports(): WebAssembly.Imports {
    return {
      host: {
        length: (name: number) => this.#input(name)?.length ?? -1,
        read: (name: number, address: number, length: number, width: number) => {
          this.#floats(address, length, width).set(this.#input(name) ?? []);
        },
        write: (name: number, address: number, length: number, width: number) => {
          if (this.#call) this.#call.outputs[this.#text(name)] = this.#floats(address, length, width).slice();
        },
        progress: (fraction: number) => this.#call?.observer.onProgress?.(fraction),
        preview: (address: number, length: number, width: number) => {
          const call = this.#call;
          if (!call?.observer.onPreview || performance.now() - call.lastPreview < PREVIEW_INTERVAL_MS) return;
          call.observer.onPreview(this.#floats(address, length, width).slice());
          call.lastPreview = performance.now();
        },
        fail: (failure: number, message: number) => {
          throw new DtnnError(FAILURES[failure], this.#text(message));
        },
      },
      env: { emscripten_notify_memory_growth: () => undefined },
      wasi_snapshot_preview1: {
        proc_exit: (status: number) => {
          throw new DtnnError('WORKER_FAILED', `The WebAssembly core stopped with status ${status}.`);
        },
      },
    };
  }

  #input(name: number): ArrayLike<number> | undefined {
    const value = this.#call?.job.inputs[this.#text(name)];
    return typeof value === 'number' || typeof value === 'boolean' ? [Number(value)] : value;
  }

  /** Read anew at each use: growing the memory empties older views. */
  get #buffer(): ArrayBuffer {
    return (this.#exports.memory as WebAssembly.Memory).buffer;
  }

  /** Addresses above 2 GB arrive negative, hence `>>> 0`. */
  #floats(address: number, length: number, width: number): FloatArray {
    return new (width === 4 ? Float32Array : Float64Array)(this.#buffer, address >>> 0, length);
  }

  /** Names and messages are literals of the core, so each is read once. */
  #text(address: number): string {
    let text = this.#texts.get(address);
    if (text === undefined) {
      const bytes = new Uint8Array(this.#buffer, address >>> 0);
      this.#texts.set(address, (text = String.fromCharCode(...bytes.subarray(0, bytes.indexOf(0)))));
    }
    return text;
  }
}

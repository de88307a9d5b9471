import { Core } from '../core/core.js';
import type { Job, JobOutputs } from '../core/job.js';
import { workerFailure } from './failure.js';

/** An instance of the core on the calling thread, for jobs that take less time than a trip to a worker does. */
export class LocalCore {
  readonly #loadWasm: () => Promise<WebAssembly.Module>;
  #starting: Promise<Core> | undefined;

  constructor(loadWasm: () => Promise<WebAssembly.Module>) {
    this.#loadWasm = loadWasm;
  }

  async run(job: Job): Promise<JobOutputs> {
    const starting = (this.#starting ??= this.#loadWasm().then((module) => Core.start(module)));
    try {
      const core = await starting;
      // Meanwhile another job may have broken this instance.
      return starting === this.#starting ? core.run(job) : await this.run(job);
    } catch (error) {
      if (starting === this.#starting) this.release();
      throw workerFailure(error);
    }
  }

  /** Lets its memory go. The next job gets a new instance. */
  release(): void {
    this.#starting = undefined;
  }
}

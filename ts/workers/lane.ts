import type { Job, JobObserver, JobOutputs } from '../core/job.js';
import type { JobSource } from './connection.js';

/** One call's share of a pool. It must be closed. */
export interface Lane {
  /** How many of this call's jobs run at once. Keep twice as many submitted, so that no worker waits. */
  readonly width: number;
  /** Starts up to `count` workers and compiles the core now. A failure is left for `run` to report. */
  warm(count: number): void;
  /**
   * A job is tried once more if its worker dies. An observer that throws ends the lane with that error. A promise that
   * the caller abandons raises no unhandled rejection.
   */
  run(job: JobSource, observer?: JobObserver): Promise<JobOutputs>;
  /** Runs a job on the calling thread, which it blocks. It is for one of a millisecond or so. */
  runHere(job: Job): Promise<JobOutputs>;
  /** Waits for what cannot be stopped, such as the caller's own code, but no longer than the lane lasts. */
  until<Value>(value: Value | PromiseLike<Value>): Promise<Value>;
  /** Ends the lane with this error. */
  fail(error: unknown): void;
  /** Rejects all jobs with `ABORTED`. A worker that does not finish its own soon after is ended. */
  close(): void;
}

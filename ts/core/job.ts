import type { FloatArray } from '../base/tensor.js';

/** A named input of a job. The core reads a number or a flag as an array of one, and converts the element type. */
export type JobInput = number | boolean | readonly number[] | FloatArray | Uint8Array | Int32Array | undefined;

/** One call into the core, as plain serialisable data. Arrays of two or more axes are column-major. */
export interface Job {
  /** A function that `cpp/boundary/` exports. */
  task: string;
  inputs: Record<string, JobInput>;
  /**
   * Jobs that follow in the same worker. Besides its own inputs, each has this job's inputs and outputs. Its outputs
   * are added to this job's, after its name and a dot.
   */
  next?: readonly Job[];
  /** By default, its task. */
  name?: string;
}

/** The arrays that a task wrote, by name. A number comes as an array of one. */
export type JobOutputs = Record<string, FloatArray>;

/** How a running task reports back. */
export interface JobObserver {
  /** Called with the share of the job that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
  /** Called now and then with a copy of the estimate so far. */
  onPreview?: (estimate: FloatArray) => void;
}

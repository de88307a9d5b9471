import type { ErrorCode } from '../base/errors.js';
import type { FloatArray } from '../base/tensor.js';
import { isArrayBuffer } from '../base/type-name.js';
import type { Job, JobOutputs } from '../core/job.js';

/** What a worker exposes through Comlink. It runs jobs one at a time, in the order they were sent. */
export interface WorkerApi {
  /** Comes first. With `lock`, the worker holds the Web Lock of that name for as long as it lives. */
  start(module: WebAssembly.Module, lock: string | undefined): void;
  run(request: Request): Promise<Reply>;
}

export interface Request {
  /** Names this job in notices. */
  ticket: number;
  job: Job;
  wantsProgress: boolean;
  wantsPreview: boolean;
}

/** A failure is a value, since a thrown error would lose its code on the way. */
export type Reply = { memoryBytes: number } & ({ outputs: JobOutputs } | { code: ErrorCode; message: string });

/**
 * One-way messages from a worker. They share Comlink's port, so they arrive before their job's reply, and they need
 * no answer, which a worker inside a job could not receive.
 */
export type Notice =
  | { notice: 'ready'; heldLock: string | undefined }
  | { notice: 'progress'; ticket: number; fraction: number }
  | { notice: 'preview'; ticket: number; estimate: FloatArray };

/** The buffers that can move to another thread without taking anything but these values with them. */
export function transferablesOf(values: Record<string, unknown>): ArrayBuffer[] {
  const buffers = Object.values(values)
    .filter((value) => ArrayBuffer.isView(value))
    .filter((view) => view.byteLength > 0 && view.byteLength === view.buffer.byteLength)
    .map((view) => view.buffer)
    .filter(isArrayBuffer);
  return [...new Set(buffers)];
}

import { DtnnError } from '../base/errors.js';

export function messageOf(cause: unknown): string {
  return cause instanceof Error ? cause.message : String(cause);
}

/** Types an error that ended a job or its worker. Engines mark exhausted memory by nothing but their wording. */
export function workerFailure(cause: unknown): DtnnError {
  if (cause instanceof DtnnError) return cause;
  const message = messageOf(cause).replace(/\.$/, '');
  return /out of memory|allocation failed|memory limit/i.test(message)
    ? new DtnnError('OUT_OF_MEMORY', `A worker ran out of memory: ${message}.`, { cause })
    : new DtnnError('WORKER_FAILED', `A worker failed: ${message}.`, { cause });
}

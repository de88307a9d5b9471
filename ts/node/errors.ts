import { getSystemErrorMap } from 'node:util';
import { DtnnError } from '../base/errors.js';

/** A file, a folder or ffmpeg did not do what was asked. */
export function failed(message: string, cause?: unknown): DtnnError {
  return new DtnnError('IO_FAILED', message, { cause });
}

/** The caller asked for what cannot be done. */
export function invalid(message: string): DtnnError {
  return new DtnnError('INVALID_OPTION', message);
}

/** Clearer words than the system's own. */
const REASONS: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EPIPE: 'the reader closed the pipe',
};

/** A system error as "Cannot `action`: why". Any other stays as it is. */
export function worded(action: string, error: unknown): unknown {
  const { code, errno, message } = error as NodeJS.ErrnoException;
  if (errno === undefined) return error;
  return failed(`Cannot ${action}: ${REASONS[code ?? ''] ?? getSystemErrorMap().get(errno)?.[1] ?? message}.`, error);
}

/** Runs a step, and words its system errors. */
export async function attempt<Result>(action: string, step: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await step();
  } catch (error) {
    throw worded(action, error);
  }
}

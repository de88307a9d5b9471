import { getSystemErrorMap } from 'node:util';

export const EXIT = { failure: 1, usage: 2 } as const;

/** A failure that the user can mend, and so is reported without a stack trace. */
export class CliError extends Error {
  readonly status: number;

  constructor(message: string, status: number = EXIT.failure) {
    super(message);
    this.status = status;
  }
}

export function usageError(message: string): CliError {
  return new CliError(message, EXIT.usage);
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
  return new CliError(`Cannot ${action}: ${REASONS[code ?? ''] ?? getSystemErrorMap().get(errno)?.[1] ?? message}.`);
}

/** Runs a step, and words its system errors. */
export async function attempt<Result>(action: string, step: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await step();
  } catch (error) {
    throw worded(action, error);
  }
}

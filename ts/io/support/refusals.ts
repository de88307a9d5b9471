import { DtnnError } from '../../errors.js';
import { entryCount, formatShape } from '../../tensor.js';

// `read` and `write` put the file's name in front of these messages.

export function malformed(message: string): DtnnError {
  return new DtnnError('MALFORMED_FILE', message);
}

export function unsupported(message: string): DtnnError {
  return new DtnnError('UNSUPPORTED_FORMAT', message);
}

export function ambiguous(message: string): DtnnError {
  return new DtnnError('AMBIGUOUS_FILE', message);
}

export function complexData(): DtnnError {
  return unsupported('The data is complex. Save its magnitude, or its real and imaginary parts, as real arrays.');
}

export function truncated(what: string, needed: number, present: number): DtnnError {
  return malformed(`The file is truncated: ${what} needs ${needed} bytes, and there are ${Math.max(present, 0)}.`);
}

export function checkLimit(what: string, size: number, maxBytes: number): void {
  if (size > maxBytes) {
    throw new DtnnError('TOO_LARGE', `${what} would take ${size} bytes, more than the limit of ${maxBytes}.`);
  }
}

/** The bytes that an array of a claimed shape takes. Every reader asks before it allocates. */
export function claimedSize(shape: readonly number[], entrySize: number, maxBytes: number): number {
  if (!shape.every((length) => Number.isInteger(length) && length >= 0)) {
    throw malformed(`The header gives an impossible shape, ${formatShape(shape)}.`);
  }
  if (shape.includes(0)) throw malformed(`The array is empty: its shape is ${formatShape(shape)}.`);
  const size = entryCount(shape) * entrySize;
  checkLimit(`An array of ${formatShape(shape)}`, size, maxBytes);
  return size;
}

/** Runs a step on a file, and makes whatever it throws a `DtnnError` that names the file. */
export async function naming<Result>(name: string, step: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await step();
  } catch (cause) {
    const message = cause instanceof Error ? cause.message : String(cause);
    if (cause instanceof DtnnError) {
      throw message.includes(name) ? cause : new DtnnError(cause.code, `${name}: ${message}`, { cause });
    }
    if (/allocation failed|out of memory/i.test(message)) {
      throw new DtnnError('OUT_OF_MEMORY', `${name}: There is not enough memory for it.`, { cause });
    }
    throw new DtnnError('MALFORMED_FILE', `${name}: The file is damaged (${message}).`, { cause });
  }
}

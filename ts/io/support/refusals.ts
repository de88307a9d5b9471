import { DtnnError } from '../../base/errors.js';
import { entryCount, formatShape } from '../../base/tensor.js';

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

/** Errors that already name their file, such as one frame of many. */
const named = new WeakSet<DtnnError>();

function explain(cause: unknown): Pick<DtnnError, 'code' | 'message'> {
  if (cause instanceof DtnnError) return cause;
  const message = cause instanceof Error ? cause.message : String(cause);
  if (/allocation failed|could not allocate|out of memory/i.test(message))
    return { code: 'OUT_OF_MEMORY', message: 'There is not enough memory for it.' };
  return { code: 'MALFORMED_FILE', message: `The file is truncated or damaged (${message}).` };
}

/** Runs a step on a file, and makes whatever it throws a `DtnnError` that names the file. */
export async function naming<Result>(name: string, step: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await step();
  } catch (cause) {
    if (cause instanceof DtnnError && named.has(cause)) throw cause;
    const { code, message } = explain(cause);
    const error = new DtnnError(code, message.startsWith(name) ? message : `${name}: ${message}`, { cause });
    named.add(error);
    throw error;
  }
}

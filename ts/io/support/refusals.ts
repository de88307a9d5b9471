import { DtnnError } from '../../base/errors.js';
import { entryCount, formatShape } from '../../base/tensor.js';
import { ambiguous, malformed } from '../../table/messages.js';

// `read` and `write` put the file's name in front of these messages.

export { ambiguous, malformed };

export function unsupported(message: string): DtnnError {
  return new DtnnError('UNSUPPORTED_FORMAT', message);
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

/** What an array may declare, though it is read by region. Absent chunks take no room, so a tiny file can claim any size. */
const MOST_DECLARED = { entries: 2 ** 40, chunks: 2 ** 23, coordinates: 2 ** 24 };

export function checkDeclared(name: string, shape: readonly number[], what: keyof typeof MOST_DECLARED): void {
  if (entryCount(shape) <= MOST_DECLARED[what]) return;
  const limit = `2^${Math.log2(MOST_DECLARED[what])}`;
  throw new DtnnError('TOO_LARGE', `${name} declares ${formatShape(shape)} ${what}, more than the limit of ${limit}.`);
}

/** Errors that already name their file, such as one frame of many. */
const named = new WeakSet<DtnnError>();

type Explanation = Pick<DtnnError, 'code' | 'message'>;

/** By name and message, since `instanceof` fails for an error from another realm. */
function describe(cause: unknown): { name: string; message: string } {
  const { name = 'Error', message = String(cause) } = (cause ?? {}) as Partial<Error>;
  return { name, message };
}

/** A failure that no file can cause: the host lacks memory or a feature, or a part of the package did not load. */
function faultOfHost(cause: unknown): Explanation | undefined {
  const { name, message } = describe(cause);
  if (/allocation failed|could not allocate|out of memory|invalid string length|create a string longer/i.test(message))
    return { code: 'OUT_OF_MEMORY', message: 'There is not enough memory for it.' };
  if (name === 'CompileError' || name === 'LinkError' || /WebAssembly|unsafe-eval/.test(message))
    return { code: 'WASM_UNAVAILABLE', message: `It needs WebAssembly, which cannot run here (${message}).` };
  if (/cannot find (module|package)|dynamic(ally)? import|importing a module|loading chunk/i.test(message))
    return { code: 'INTERNAL_ERROR', message: `The code for this format could not be loaded (${message}).` };
  if (name === 'ReferenceError' || name === 'EvalError' || /is not a (function|constructor)/.test(message))
    return { code: 'INTERNAL_ERROR', message: `This host lacks a feature, or dtnn has a bug (${message}).` };
  return undefined;
}

/** Runs a library's decoder, which may trip over damaged data in any way. `what` names that data. */
export function decoding<Result>(what: string, step: () => Result): Result {
  try {
    return step();
  } catch (cause) {
    if (cause instanceof DtnnError || faultOfHost(cause)) throw cause;
    const message = `The file is truncated or damaged: ${what} cannot be decoded (${describe(cause).message}).`;
    throw new DtnnError('MALFORMED_FILE', message, { cause });
  }
}

function explain(cause: unknown, isReading: boolean): Explanation {
  if (cause instanceof DtnnError) return cause;
  const { name, message } = describe(cause);
  // Libraries refuse data with a plain Error, and a DataView refuses to read past its end. Other kinds are bugs.
  const isDamage = isReading && (name === 'Error' || (name === 'RangeError' && /bounds/i.test(message)));
  return (
    faultOfHost(cause) ??
    (isDamage
      ? { code: 'MALFORMED_FILE', message: `The file is truncated or damaged (${message}).` }
      : { code: 'INTERNAL_ERROR', message: `This is a bug in dtnn (${name}: ${message}). Please report it.` })
  );
}

async function onFile<Result>(name: string, step: () => Result | Promise<Result>, isReading: boolean): Promise<Result> {
  try {
    return await step();
  } catch (cause) {
    if (cause instanceof DtnnError && named.has(cause)) throw cause;
    const { code, message } = explain(cause, isReading);
    const error = new DtnnError(code, message.startsWith(name) ? message : `${name}: ${message}`, { cause });
    named.add(error);
    throw error;
  }
}

/** Runs a step of reading a file, and makes whatever it throws a `DtnnError` that names the file. */
export function naming<Result>(name: string, step: () => Result | Promise<Result>): Promise<Result> {
  return onFile(name, step, true);
}

/** The same for a step of writing, where there is no damaged file to blame. */
export function writing<Result>(name: string, step: () => Result | Promise<Result>): Promise<Result> {
  return onFile(name, step, false);
}

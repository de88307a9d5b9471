import { expect } from 'vitest';
import { DtnnError } from '../../ts/base/errors.js';
import { read, write } from '../../ts/io/index.js';
import { traits } from '../../ts/io/support/dtypes.js';
import { fromFloat16 } from '../../ts/io/support/float16.js';
import { entryCount } from '../../ts/base/tensor.js';

/** A seeded source of whole numbers below a bound. */
export function random(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

/** Finite values from the whole range of a type. */
export function tensorOf(dtype, shape, next = random(0)) {
  const data = new traits[dtype].array(entryCount(shape));
  const bytes = new Uint8Array(data.buffer);
  for (let i = 0; i < bytes.length; i++) bytes[i] = next(dtype === 'bool' ? 2 : 256);
  if (dtype.startsWith('float')) {
    for (let i = 0; i < data.length; i++) {
      if (dtype === 'float16') data[i] = fromFloat16(next(0x7c00) | (next(2) << 15));
      else if (!Number.isFinite(data[i])) data[i] = -0;
    }
  }
  return { data, shape };
}

/** 0, 1, 2 and so on, row-major. */
export function counting(shape, Type = Uint8Array) {
  return { data: Type.from({ length: entryCount(shape) }, (_, i) => i), shape };
}

export const ascii = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
export const join = (...parts) =>
  new Uint8Array(Buffer.concat(parts.flat().map((part) => (typeof part === 'string' ? ascii(part) : part))));

/** Writes, reads back, and gives the dataset with the files and the writer's notes. */
export async function roundTrip(tensor, options, readOptions) {
  const written = [];
  const files = await write(tensor, { ...options, onNote: (note) => written.push(note) });
  return { ...(await read(files, readOptions)), files, written };
}

export async function expectRefusal(promise, code, message) {
  const error = await promise.then(
    () => undefined,
    (error) => error,
  );
  expect(error).toBeInstanceOf(DtnnError);
  expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
}

import { closeSync, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import type { OpenFile } from '../../io/index.js';
import { worded } from '../errors.js';

/** One system call moves less than 2 GiB. */
const MAX_CALL_BYTES = 2 ** 30;

/** Fills `bytes`, or as much of it as the file has, from a position on or from where the file now is. */
export function readInto(descriptor: number, bytes: Uint8Array, position: number | null): Uint8Array {
  let filled = 0;
  while (filled < bytes.length) {
    const length = Math.min(bytes.length - filled, MAX_CALL_BYTES);
    const count = readSync(descriptor, bytes, filled, length, position === null ? null : position + filled);
    if (count === 0) break;
    filled += count;
  }
  return bytes.subarray(0, filled);
}

function wording<Result>(action: string, step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    throw worded(action, error);
  }
}

/** A file that stays open, for many reads and writes. */
export function fileAt(descriptor: number, name: string): Required<OpenFile> {
  return {
    name,
    size: fstatSync(descriptor).size,
    read: (position, length, room = new Uint8Array(length)) =>
      wording(`read ${name}`, () => readInto(descriptor, room, position)),
    write: (position, bytes) =>
      wording(`write ${name}`, () => {
        for (let done = 0; done < bytes.length;) {
          done += writeSync(descriptor, bytes, done, Math.min(bytes.length - done, MAX_CALL_BYTES), position + done);
        }
      }),
  };
}

/** A file that is opened for each read, as a store has more of them than may be open at once. */
export function fileNamed(name: string, size: number): OpenFile {
  const read = (position: number, length: number): Uint8Array => {
    const descriptor = openSync(name, 'r');
    try {
      return readInto(descriptor, new Uint8Array(length), position);
    } finally {
      closeSync(descriptor);
    }
  };
  return { name, size, read: (position, length) => wording(`read ${name}`, () => read(position, length)) };
}

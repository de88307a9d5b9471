// Files that are read where they lie, and the regions of arrays in them.
import { indicesOf, type Region } from '../../base/regions.js';
import { entryCount, rowMajorStrides } from '../../base/tensor.js';
import { truncated } from './refusals.js';

/**
 * A file that is read a piece at a time. The calls are synchronous, as HDF5 needs: in Node they are `readSync` and
 * `writeSync`, and in a browser's worker those of a sync access handle.
 */
export interface OpenFile {
  /** It may have folders in it. */
  name: string;
  /** In bytes, when it was opened. */
  size: number;
  /** Fewer bytes at the file's end. They are not changed. To put them in `room`, where that is given, saves a copy. */
  read(position: number, length: number, room?: Uint8Array): Uint8Array;
  write?(position: number, bytes: Uint8Array): void;
}

export function inMemory({ name, bytes }: { name: string; bytes: Uint8Array }): OpenFile {
  return { name, size: bytes.length, read: (position, length) => bytes.subarray(position, position + length) };
}

/** A stretch of a file, in bytes. */
export interface Run {
  offset: number;
  length: number;
}

/** A row-major array in a file. */
export interface Placement {
  offset: number;
  shape: readonly number[];
  entrySize: number;
  /** The bytes from one index of the first axis to the next, where other data may lie between them. */
  recordStep?: number;
}

/** Where the entries of a region lie, in their row-major order. */
export function* runsIn(
  { offset, shape: full, entrySize, recordStep }: Placement,
  { start, shape }: Region,
): Generator<Run> {
  const steps = rowMajorStrides(full).map((stride) => stride * entrySize);
  const firstJoined = Number(recordStep !== undefined);
  if (recordStep !== undefined) steps[0] = recordStep;
  let outer = Math.max(shape.length - 1, firstJoined);
  while (outer > firstJoined && shape[outer] === full[outer]) outer--;
  const length = entryCount(shape.slice(outer)) * entrySize;
  const first = start.reduce((sum, at, axis) => sum + at * steps[axis], offset);
  for (const index of indicesOf(shape.slice(0, outer))) {
    yield { offset: index.reduce((sum, at, axis) => sum + at * steps[axis], first), length };
  }
}

/** The runs joined, in memory of their own. */
export function readRuns(file: OpenFile, runs: Iterable<Run>, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  let position = 0;
  for (const { offset, length } of runs) {
    const room = bytes.subarray(position, (position += length));
    const run = file.read(offset, length, room);
    if (run.length < length) throw truncated('the array', length, run.length);
    if (run.buffer !== bytes.buffer) room.set(run);
  }
  return bytes;
}

export function writeRuns(file: OpenFile, runs: Iterable<Run>, bytes: Uint8Array): void {
  let position = 0;
  for (const { offset, length } of runs) file.write?.(offset, bytes.subarray(position, (position += length)));
}

import { closeSync, constants, openSync, statSync, write } from 'node:fs';
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { attempt } from '../errors.js';
import type { ByteChunks } from '../types.js';
import type { Destination } from './destination.js';

/** A signal is heard between two writes, so each is kept short. */
const MAX_WRITE_BYTES = 2 ** 24;
const READER_POLL_MS = 20;

async function* pieces(chunks: ByteChunks): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += MAX_WRITE_BYTES)
      yield chunk.subarray(start, start + MAX_WRITE_BYTES);
  }
}

export async function writeAll(descriptor: number, chunks: ByteChunks): Promise<void> {
  for await (const piece of pieces(chunks)) {
    for (let done = 0; done < piece.length;) done += (await promisify(write)(descriptor, piece, done)).bytesWritten;
  }
}

async function pour(chunks: ByteChunks, stream: Writable): Promise<void> {
  // The error comes through the callback too.
  if (stream.listenerCount('error') === 0) stream.once('error', () => undefined);
  for await (const piece of pieces(chunks)) {
    await new Promise<void>((resolve, reject) => stream.write(piece, (error) => (error ? reject(error) : resolve())));
  }
}

/** Waits for a reader without blocking a thread, which would keep the process from exiting on a signal. */
async function openNamedPipe(path: string): Promise<Writable> {
  const { Socket } = await import('node:net');
  for (;;) {
    try {
      return new Socket({ fd: openSync(path, constants.O_WRONLY | constants.O_NONBLOCK), readable: false });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENXIO') throw error;
    }
    await sleep(READER_POLL_MS);
  }
}

/** Writes to standard output, a named pipe or a device, none of which can be replaced in one step. */
export function writeToStream({ name, path, kind, descriptor }: Destination, chunks: ByteChunks): Promise<void> {
  if (kind === 'standard output') return attempt('write to standard output', () => pour(chunks, process.stdout));
  return attempt(`write ${name}`, async () => {
    if (descriptor !== undefined) return writeAll(descriptor, chunks);
    if (statSync(path).isFIFO()) {
      const pipe = await openNamedPipe(path);
      return pour(chunks, pipe).finally(() => pipe.destroy());
    }
    const device = openSync(path, 'w');
    return writeAll(device, chunks).finally(() => closeSync(device));
  });
}

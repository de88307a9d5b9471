import { closeSync, existsSync, fchmodSync, fsync, mkdirSync, openSync, renameSync, rmSync, write } from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { attempt } from '../errors.js';
import { whileBlocking, withCleanUp } from '../interrupt.js';
import { emit } from '../terminal/streams.js';
import { temporaryPath, type Destination } from './destination.js';

export interface Output {
  destination: Destination;
  chunks: readonly Uint8Array[];
}

/** A file that is written in full, under a temporary name. */
interface Draft {
  temporary: string;
  destination: Destination;
}

/** A signal is heard between two writes, so each is kept short. */
const MAX_WRITE_BYTES = 2 ** 24;

/**
 * Saves all of the files or none. Each is first written beside its destination under a temporary name, and they are
 * renamed once all are whole. After an error or a signal, the folders are as they were.
 */
export async function save(outputs: readonly Output[]): Promise<void> {
  for (const output of outputs) if (output.destination.kind !== 'file') await stream(output);

  const files = outputs.filter(({ destination }) => destination.kind === 'file');
  const litter = new Set<string>();
  const saveFiles = async (): Promise<void> => {
    const drafts: Draft[] = [];
    for (const file of files) drafts.push(await attempt(`write ${file.destination.name}`, () => draft(file, litter)));
    await attempt(`write ${files[0].destination.name}`, () => {
      publish(drafts);
      litter.clear();
    });
  };
  if (files.length === 0) return;
  await withCleanUp(saveFiles, () => litter.forEach((path) => rmSync(path, { recursive: true, force: true })));
}

/** Whatever it creates, it creates synchronously and notes in `litter`, so that no signal can come in between. */
async function draft({ destination, chunks }: Output, litter: Set<string>): Promise<Draft> {
  const folder = dirname(destination.path);
  if (destination.needsFolder && !existsSync(folder)) {
    mkdirSync(folder);
    litter.add(folder);
  }
  const temporary = temporaryPath(folder);
  const descriptor = openSync(temporary, 'wx', destination.oldMode);
  litter.add(temporary);
  try {
    await writeAll(descriptor, chunks);
    if (destination.oldMode !== undefined) {
      keepMode(descriptor, destination.oldMode);
      // Otherwise a power cut could lose the old content and the new. A new file has nothing to lose.
      await promisify(fsync)(descriptor);
    }
  } finally {
    closeSync(descriptor);
  }
  return { temporary, destination };
}

function keepMode(descriptor: number, mode: number): void {
  try {
    fchmodSync(descriptor, mode);
  } catch {
    // Some file systems, such as FAT, have no permissions to keep.
  }
}

/** Synchronous, so that no signal divides it. Old files are set aside until the last rename, which commits the set. */
function publish(drafts: readonly Draft[]): void {
  const done: [from: string, to: string][] = [];
  const move = (from: string, to: string): string => {
    renameSync(from, to);
    done.push([from, to]);
    return to;
  };
  const setAside: string[] = [];
  try {
    for (const [index, { temporary, destination }] of drafts.entries()) {
      const { path, oldMode } = destination;
      const mayNeedRestoring = oldMode !== undefined && index < drafts.length - 1 && existsSync(path);
      if (mayNeedRestoring) setAside.push(move(path, temporaryPath(dirname(path))));
      move(temporary, path);
    }
  } catch (error) {
    for (const [from, to] of done.reverse()) renameSync(to, from);
    throw error;
  }
  for (const path of setAside) rmSync(path);
}

async function stream({ destination, chunks }: Output): Promise<void> {
  if (destination.kind === 'standard output') {
    for (const piece of pieces(chunks)) await emit(piece);
    return;
  }
  await attempt(`write ${destination.name}`, () =>
    whileBlocking(async () => {
      const descriptor = openSync(destination.path, 'w');
      await writeAll(descriptor, chunks).finally(() => closeSync(descriptor));
    }),
  );
}

async function writeAll(descriptor: number, chunks: readonly Uint8Array[]): Promise<void> {
  for (const piece of pieces(chunks)) {
    for (let done = 0; done < piece.length;) done += (await promisify(write)(descriptor, piece, done)).bytesWritten;
  }
}

function* pieces(chunks: readonly Uint8Array[]): Generator<Uint8Array> {
  for (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += MAX_WRITE_BYTES)
      yield chunk.subarray(start, start + MAX_WRITE_BYTES);
  }
}

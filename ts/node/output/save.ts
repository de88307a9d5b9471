import { chmodSync, closeSync, existsSync, fsync, mkdirSync, openSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { withCleanUp } from '../clean-up.js';
import { attempt } from '../errors.js';
import type { Remarks } from '../remarks.js';
import type { ByteChunks } from '../types.js';
import { temporaryPath, type Destination } from './destination.js';
import type { Leftover } from './leftovers.js';
import { writeAll, writeToStream } from './write-chunks.js';

/** The content of an output, or for one that is no plain run of bytes, the step that makes it at a given path. */
export type Content = Bytes | { destination: Destination; make: (path: string) => Promise<void> };

interface Bytes {
  destination: Destination;
  chunks: ByteChunks;
  /** Old files to rename as it is saved. */
  leftovers?: readonly Required<Leftover>[];
}

/** A file that is written in full, under a temporary name. */
interface Draft {
  temporary: string;
  destination: Destination;
}

/**
 * Saves all of the files or none. Each is first written beside its destination under a temporary name, and they are
 * renamed once all are whole. After an error or a signal, the folders are as they were.
 */
export async function save(outputs: readonly Content[], { warn }: Remarks): Promise<void> {
  const isStream = (output: Content): output is Bytes => 'chunks' in output && output.destination.kind !== 'file';
  for (const { destination, chunks } of outputs.filter(isStream)) await writeToStream(destination, chunks);

  const files: Content[] = outputs.filter((output): boolean => !isStream(output));
  const leftovers = files.flatMap((file) => ('chunks' in file ? (file.leftovers ?? []) : []));
  const litter = new Set<string>();
  const saveFiles = async (): Promise<void> => {
    const drafts: Draft[] = [];
    for (const file of files) drafts.push(await attempt(`write ${file.destination.name}`, () => draft(file, litter)));
    await attempt(`write ${files[0].destination.name}`, () => {
      publish(drafts, leftovers);
      litter.clear();
    });
  };
  if (files.length === 0) return;
  await withCleanUp(saveFiles, () => litter.forEach((path) => rmSync(path, { recursive: true, force: true })));
  if (leftovers.length === 0) return;
  const [{ path, newPath }] = leftovers;
  const others = leftovers.length > 1 ? `, with ${leftovers.length - 1} more like it` : '';
  warn(`${path} belongs to an older file and would be read with the new one. It is now ${newPath}${others}.`);
}

/** Whatever it creates, it creates synchronously and notes in `litter`, so that no signal can come in between. */
async function draft(output: Content, litter: Set<string>): Promise<Draft> {
  const { destination } = output;
  const folder = dirname(destination.path);
  if (destination.needsFolder && !existsSync(folder)) {
    mkdirSync(folder);
    litter.add(folder);
  }
  const temporary = temporaryPath(folder);
  if (destination.kind === 'store' && 'make' in output) {
    mkdirSync(temporary, { mode: destination.oldMode });
    litter.add(temporary);
    await output.make(temporary);
    if (destination.oldMode !== undefined) keepMode(temporary, destination.oldMode);
    return { temporary, destination };
  }
  const descriptor = openSync(temporary, 'wx', destination.oldMode);
  litter.add(temporary);
  try {
    await ('make' in output ? output.make(temporary) : writeAll(descriptor, output.chunks));
    if (destination.oldMode !== undefined) {
      keepMode(temporary, destination.oldMode);
      // Otherwise a power cut could lose the old content and the new. A new file has nothing to lose.
      await promisify(fsync)(descriptor);
    }
  } finally {
    closeSync(descriptor);
  }
  return { temporary, destination };
}

function keepMode(path: string, mode: number): void {
  try {
    chmodSync(path, mode);
  } catch {
    // Some file systems, such as FAT, have no permissions to keep.
  }
}

/** Synchronous, so that no signal divides it. Old files are set aside until the last rename, which commits the set. */
function publish(drafts: readonly Draft[], leftovers: readonly Required<Leftover>[]): void {
  const done: [from: string, to: string][] = [];
  const move = (from: string, to: string): string => {
    renameSync(from, to);
    done.push([from, to]);
    return to;
  };
  const setAside: string[] = [];
  try {
    for (const { path, newPath } of leftovers) move(path, newPath);
    for (const [index, { temporary, destination }] of drafts.entries()) {
      const { path, oldMode, kind } = destination;
      // A folder cannot be renamed onto a full one.
      const mustMove = index < drafts.length - 1 || kind === 'store';
      if (mustMove && oldMode !== undefined && existsSync(path))
        setAside.push(move(path, temporaryPath(dirname(path))));
      move(temporary, path);
    }
  } catch (error) {
    for (const [from, to] of done.reverse()) renameSync(to, from);
    throw error;
  }
  for (const path of setAside) rmSync(path, { recursive: true });
}

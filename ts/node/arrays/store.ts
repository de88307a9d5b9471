import { mkdirSync, readdirSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import type { OutputFile } from '../../io/index.js';

// A Zarr store is a folder of files. It is one input, and as an output it is replaced as a whole.

const METADATA = ['zarr.json', '.zgroup', '.zarray'];

/** What shards keep of their work in a store. It and their drafts start alike, and are no part of the data. */
export const RECORD = '.dtnn-shards.json';

export function isOurOwn(name: string): boolean {
  return name.startsWith('.dtnn-');
}

export function isStore(path: string): boolean {
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  return Boolean(isFolder) && readdirSync(path).some((name) => METADATA.includes(name));
}

/** The paths of all files under a folder, through links too. */
export function filesUnder(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => !isOurOwn(name))
    .flatMap((name) => {
      const path = join(folder, name);
      return statSync(path).isDirectory() ? filesUnder(path) : [path];
    });
}

/** Fills an empty folder with the files that `write` gave for the store `name`. */
export async function writeStore(folder: string, name: string, files: readonly OutputFile[]): Promise<void> {
  for (const file of files) await putFile(folder, relative(name, file.name), file.chunks);
}

export async function putFile(folder: string, key: string, content: Uint8Array | Iterable<Uint8Array>): Promise<void> {
  const path = join(folder, key);
  mkdirSync(dirname(path), { recursive: true });
  await writeFile(path, content, { flag: 'wx' });
}

// What a path stands for.
import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { DtnnError } from '../../base/errors.js';
import { refusalOf } from '../../io/foreign.js';
import { companions } from '../../io/index.js';
import { shardProgress } from '../arrays/shard-record.js';
import { filesUnder, isStore } from '../arrays/store.js';
import { failed, worded } from '../errors.js';
import { isVideoName } from '../video/containers.js';
import { filesIn, indexByStem, isPicture, neighboursOf } from './folder.js';

/** The path that stands for standard input or output. */
export const STANDARD_STREAM = '-';

/** A `store` is Zarr's folder. `frames` are any other folder, or the pictures that match a name with `*` in it. */
export type PathKind = 'file' | 'video' | 'store' | 'frames' | 'pipe' | 'absent';

export function kindOfPath(path: string): PathKind {
  if (path === STANDARD_STREAM) return 'pipe';
  if (!existsSync(path)) return basename(path).includes('*') ? 'frames' : 'absent';
  const stats = statSync(path);
  if (stats.isDirectory()) return isStore(path) ? 'store' : 'frames';
  return isVideoName(path) ? 'video' : stats.isFile() ? 'file' : 'pipe';
}

/** The files that are read for a path: a file and its companions, all of a store, or frames and then their sidecars. */
export function listFiles(path: string): string[] {
  try {
    const kind = kindOfPath(path);
    if (kind === 'store') return filesUnder(path);
    if (kind === 'frames') return existsSync(path) ? framesIn(path) : framesIn(dirname(path), basename(path));
    if (path === STANDARD_STREAM || !statSync(path).isFile()) return [path];
    return [path, ...companions(basename(path), neighboursOf(path)).map((name) => join(dirname(path), name))];
  } catch (error) {
    throw worded(`read ${path}`, error);
  }
}

function framesIn(folder: string, pattern = '*'): string[] {
  const shards = shardProgress(folder);
  if (shards) throw failed(`${folder} is not complete: it has ${shards.written} of ${shards.chunks} chunks.`);
  const names = filesIn(folder);
  const wanted = new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*')}$`);
  const frames = names.filter((name) => !name.startsWith('.') && isPicture(name) && wanted.test(name));
  if (frames.length === 0) {
    const refusal = names
      .filter((name) => wanted.test(name) && !isVideoName(name))
      .map((name) => refusalOf(join(folder, name)))
      .find(Boolean);
    if (refusal) throw new DtnnError('UNSUPPORTED_FORMAT', refusal);
    const rest = pattern === '*' ? ', and is no Zarr store' : ` that are named like ${pattern}`;
    throw failed(`The folder ${folder} holds no PNG, JPEG or TIFF frames${rest}.`);
  }
  const sameStem = indexByStem(names.filter((name) => !isPicture(name)));
  const sidecars = new Set(frames.flatMap((name) => companions(name, sameStem(name))));
  return [...frames, ...sidecars].map((name) => join(folder, name));
}

// What shards leave in their store, by which each knows the others' work for its own, and anyone how far they are.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { failed } from '../errors.js';
import { filesUnder, isStore, RECORD } from './store.js';

export interface ShardRecord {
  /** A hash of the input and the settings. */
  job: string;
  /** The number of chunks that the shards write. */
  chunks: number;
}

export function readRecord(folder: string): ShardRecord | undefined {
  const path = join(folder, RECORD);
  if (!existsSync(path)) return undefined;
  try {
    const { job, chunks } = JSON.parse(readFileSync(path, 'utf8')) as Partial<ShardRecord>;
    if (typeof job === 'string' && typeof chunks === 'number') return { job, chunks };
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error;
  }
  throw failed(`${path} is damaged.`);
}

export interface ShardProgress {
  /** Whether the store has its metadata, and so opens. */
  complete: boolean;
  chunks: number;
  written: number;
}

/** How far shards have come with a store. Nothing if shards did not make it. */
export function shardProgress(folder: string): ShardProgress | undefined {
  const chunks = readRecord(folder)?.chunks;
  if (chunks === undefined) return undefined;
  if (isStore(folder)) return { complete: true, chunks, written: chunks };
  return { complete: false, chunks, written: Math.min(filesUnder(folder).length, chunks) };
}

// What shards leave in their store, by which each knows the others' work for its own, and `info` how far they are.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatCount } from '../../display/numbers.js';
import { CliError } from '../errors.js';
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
  throw new CliError(`${path} is damaged.`);
}

export function progressOf(
  folder: string,
  { chunks }: ShardRecord,
): { complete: boolean; chunks: number; written: number } {
  if (isStore(folder)) return { complete: true, chunks, written: chunks };
  return { complete: false, chunks, written: Math.min(filesUnder(folder).length, chunks) };
}

export function describeProgress(folder: string, record: ShardRecord): string {
  const { complete, chunks, written } = progressOf(folder, record);
  if (complete) return `${folder} is complete.`;
  const state = `${folder} is not complete: it has ${formatCount(written)} of ${formatCount(chunks)} chunks.`;
  return written < chunks ? state : `${state} If no shard is running, run any again to add the metadata.`;
}

import type { ShardProgress } from 'dtnn/node';
import { formatCount } from '../../display/numbers.js';

export function describeProgress(folder: string, { complete, chunks, written }: ShardProgress): string {
  if (complete) return `${folder} is complete.`;
  const state = `${folder} is not complete: it has ${formatCount(written)} of ${formatCount(chunks)} chunks.`;
  return written < chunks ? state : `${state} If no shard is running, run any again to add the metadata.`;
}

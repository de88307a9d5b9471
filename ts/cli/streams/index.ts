// Inputs that are completed a part at a time: long videos, and large arrays.
import { usageError } from '../errors.js';
import type { Done, Job } from './job.js';
import { kindOf } from './kind.js';

/** Completes the input by parts if it is large and the flags allow. Otherwise it leaves it to be read whole. */
export async function completeInParts(job: Job): Promise<Done | undefined> {
  const { input, flags } = job;
  const kind = kindOf(input, flags.from, flags.shard !== undefined);
  if (kind === 'array') return (await import('./array.js')).completeArray(job);
  if (flags.shard && kind !== 'absent') throw usageError('--shard reads a Zarr store, or a NetCDF, HDF5 or .npy file.');
  return kind === 'pipe' || kind === 'video'
    ? (await import('./video.js')).completeVideo(job, kind === 'pipe')
    : undefined;
}

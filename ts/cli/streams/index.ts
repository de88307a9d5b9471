// Inputs that are taken a part at a time: long videos, and large arrays.
import { usageError } from '../errors.js';
import type { Sources } from '../files/source.js';
import type { Done, Job, Transfer } from './job.js';
import { kindOf } from './kind.js';
import type { Sample, SampleFlags } from './sample.js';

/** Completes the input by parts if it is large and the flags allow. Otherwise it leaves it to be read whole. */
export async function completeInParts(job: Job): Promise<Done | undefined> {
  const { input, flags } = job;
  const kind = kindOf(input, flags.from, flags.shard !== undefined);
  if (kind === 'array') return (await import('./array.js')).completeArray(job);
  if (flags.shard && kind !== 'absent') throw usageError('--shard reads a Zarr store, or a NetCDF, HDF5 or .npy file.');
  return kind === 'video' ? (await import('./video.js')).completeVideo(job) : undefined;
}

/** Tells whether the input was a long video, and has been converted. */
export async function convertInParts(transfer: Transfer): Promise<boolean> {
  const kind = kindOf(transfer.input, transfer.flags.from);
  return kind === 'video' && (await import('./video.js')).convertVideo(transfer);
}

/** A typical part of an input that is too large to learn from as a whole. Nothing for any other. */
export async function sampleInParts(input: string, flags: SampleFlags, sources: Sources): Promise<Sample | undefined> {
  const kind = kindOf(input, flags.from);
  if (kind !== 'array' && kind !== 'video') return undefined;
  const { sampleArray, sampleVideo } = await import('./sample.js');
  return (kind === 'array' ? sampleArray : sampleVideo)(input, flags, sources);
}

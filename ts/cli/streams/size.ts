// Refusing what is too large for memory, before more of it is read.
import { checkSize, DtnnError } from 'dtnn';
import { kindOfPath, listFiles } from 'dtnn/node';
import { usageError } from '../errors.js';
import { isPicture, withoutMasks } from '../files/input.js';
import { STANDARD_STREAM } from '../files/source.js';
import type { Job } from './job.js';

const OWN_FORMAT = 'its format: video, Zarr, NetCDF, HDF5 and .npy are read in parts';

/** Refuses, from a shape alone, data that is too large to be completed in memory, which `obstacle` would need. */
export function checkFits(shape: readonly number[], { input, flags, options }: Job, obstacle?: string): void {
  if ((flags.variable?.length ?? 0) > 1 && shape.filter((length) => length > 1).length > 4) {
    throw usageError(
      'Variables of four axes cannot be filled together. Fill each in turn, from the output of the one before.',
    );
  }
  try {
    checkSize(shape, options);
  } catch (error) {
    if (!(error instanceof DtnnError) || error.code !== 'TOO_LARGE') return;
    const name = input === STANDARD_STREAM ? 'standard input' : input;
    const cause = obstacle ?? (options.method === 'auto' ? OWN_FORMAT : undefined);
    const advice = cause ? ` All of ${name} must be in memory because of ${cause}.` : '';
    throw new DtnnError('TOO_LARGE', error.message + advice, { cause: error });
  }
}

/** The same for a folder of frames, from the first. Whatever else is wrong with it is told when it is read. */
export async function checkFramesFit(job: Job): Promise<void> {
  const { input, flags, sources } = job;
  if (kindOfPath(input) !== 'frames') return;
  const frames = withoutMasks(
    listFiles(input).map((name) => ({ name })),
    flags,
  ).filter(({ name }) => isPicture(name));
  if (frames.length < 2) return;
  const first = await sources.workspace.read(frames[0].name).catch(() => undefined);
  if (first) checkFits([...first.shape.slice(0, 2), frames.length, ...first.shape.slice(2)], job);
}

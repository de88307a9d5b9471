import { statSync } from 'node:fs';
import type { RegionOptions } from 'dtnn';
import type { StoredArray } from 'dtnn/io';
import { isVideoName, shardProgress } from 'dtnn/node';
import { withWarningsInFlags } from '../completion.js';
import { usageError } from '../errors.js';
import { historyOf } from '../files/history.js';
import { formatFor } from '../files/output.js';
import { STANDARD_STREAM } from '../files/source.js';
import { writeOptions } from '../flags/files.js';
import { note } from '../flags/wording.js';
import { withProgress } from '../terminal/progress.js';
import { describeProgress } from '../terminal/shards.js';
import { say } from '../terminal/streams.js';
import { obstacleOf, type Done, type Job } from './job.js';
import { entriesIn } from './kind.js';
import { checkFits } from './size.js';
import { masksOfStored, openStored } from './stored.js';

/**
 * The most entries that are read whole. For a Zarr output that is what `completeRegions` takes as one region, so that
 * shards give the bits of one run. Bytes are left as they are wherever there is no gap, which pays sooner.
 */
const MOST_WHOLE = { zarr: 2 ** 23, bytes: 2 ** 24, other: 2 ** 26 };
/** A region of bytes may be this large, in the memory that floats take for the library's default. */
const BYTES_AT_ONCE = 5 * 2 ** 23;

/** Completes a large array a region at a time, into a Zarr store or a copy of its own file. */
export async function completeArray(job: Job): Promise<Done | undefined> {
  const { input, flags, workspace } = job;
  const array = await openStored(input, flags, job.sources, flags.shard !== undefined);
  if (!array) return undefined;
  try {
    const output = outputFormat(job, array);
    const count = flags.variable?.length ?? 1;
    const obstacle = count > 1 ? 'a second --variable' : obstacleFor(job, array, output);
    if (flags.shard && output !== 'zarr')
      throw usageError('--shard writes a Zarr store. Give the output a name that ends in .zarr.');
    if (flags.shard && obstacle)
      throw usageError(`--shard cannot be used with ${obstacle}, which needs all the data at once.`);
    if (obstacle) checkFits(count > 1 ? [...array.shape, count] : array.shape, job, obstacle);
    const isBytes = output !== 'zarr' && array.dtype === 'uint8' && flags.mask !== undefined && array.shape.length > 2;
    const most = MOST_WHOLE[output === 'zarr' ? 'zarr' : isBytes ? 'bytes' : 'other'];
    if (obstacle ?? (!flags.shard && entriesIn(array.shape) <= most)) return undefined;

    array.notes.forEach(note);
    const masks = await masksOfStored(input, array, flags, job.sources);
    const options = { ...job.options, ...masks, maxEntries: isBytes ? BYTES_AT_ONCE : undefined } as RegionOptions;
    const { shard, to: format } = flags;
    const history = historyOf(array, job.options);
    const report = await withProgress(flags, (onProgress) =>
      workspace.completeArray(array, flags.output, { ...options, format, shard, history, transfer: true, onProgress }),
    );
    const progress = shardProgress(flags.output);
    if (shard && progress && !flags.quiet)
      say(`Shard ${shard.number} of ${shard.count} is done. ${describeProgress(flags.output, progress)}`);
    return { report: withWarningsInFlags(report), axes: array.axes };
  } finally {
    array.close();
  }
}

/** Nothing for an output that is no file of an array. */
function outputFormat({ flags }: Job, like: StoredArray): string | undefined {
  const isOther = flags.output === STANDARD_STREAM || (flags.to === undefined && isVideoName(flags.output));
  return isOther ? undefined : formatFor({ ...writeOptions(flags), like });
}

function obstacleFor(
  job: Job,
  { format, dtype, nodata, hints }: StoredArray,
  output: string | undefined,
): string | undefined {
  const { exclude, output: name } = job.flags;
  if (exclude !== undefined && !dtype.startsWith('float') && nodata === undefined)
    return `--exclude on ${dtype} with no value for gaps`;
  if (exclude === 'unobserved' && hints?.axes?.filter(({ role }) => role === 'time').length !== 1)
    return '--exclude unobserved on data that names no time axis';
  const isDevice = statSync(name, { throwIfNoEntry: false })?.isFile() === false && output !== 'zarr';
  const isSuited = (output === 'zarr' || output === format) && !isDevice && !name.startsWith('/dev/');
  return obstacleOf(job) ?? (isSuited ? undefined : `an output that is neither Zarr nor a file of the same format`);
}

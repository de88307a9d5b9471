import { closeSync, constants, openSync, statSync } from 'node:fs';
import { chmod, copyFile, stat } from 'node:fs/promises';
import { completeRegions, DtnnError, type AutoOptions, type RegionOptions, type RegionSink, type Report } from 'dtnn';
import { openArray, updateArray, writeZarr, type OpenFile, type StoredArray } from 'dtnn/io';
import { withWarningsInFlags } from '../completion.js';
import { usageError } from '../errors.js';
import type { Destination } from '../files/destination.js';
import { checkMaskFlags, findMask } from '../files/input.js';
import { fileAt } from '../files/open-file.js';
import { formatFor } from '../files/output.js';
import { save } from '../files/save.js';
import { STANDARD_STREAM } from '../files/source.js';
import { putFile } from '../files/store.js';
import { containerOf } from '../files/video/containers.js';
import { exclusionOptions } from '../flags/exclusion.js';
import { writeOptions } from '../flags/files.js';
import { note } from '../flags/wording.js';
import { withProgress } from '../terminal/progress.js';
import { obstacleOf, type Done, type Job } from './job.js';
import { entriesIn } from './kind.js';
import { completeShard } from './shards.js';
import { checkFits } from './size.js';

/**
 * The most entries that are read whole. For a Zarr output that is what `completeRegions` takes as one region, so that
 * shards give the bits of one run. Bytes are left as they are wherever there is no gap, which pays sooner.
 */
const MOST_WHOLE = { zarr: 2 ** 23, bytes: 2 ** 24, other: 2 ** 26 };
/** A region of bytes may be this large, in the memory that floats take for the library's default. */
const BYTES_AT_ONCE = 5 * 2 ** 23;
/** A smaller input that cannot be opened by region is left to the reader of whole files, which knows every format. */
const LEAST_TO_INSIST = 2 ** 28;

/** Completes a large array a region at a time, into a Zarr store or a copy of its own file. */
export async function completeArray(job: Job): Promise<Done | undefined> {
  const { input, flags, sources } = job;
  const files = await sources.openFiles(input);
  const settings = { format: flags.from, variable: flags.variable, missing: flags.missing, onNote: note };
  const array = await openArray(files, settings).catch((error: unknown) => {
    const size = files.reduce((total, file) => total + file.size, 0);
    if (flags.shard !== undefined || size > LEAST_TO_INSIST || !(error instanceof DtnnError)) throw error;
  });
  if (!array) return undefined;
  try {
    const output = outputFormat(job, array);
    const obstacle = obstacleFor(job, array, output);
    if (flags.shard && output !== 'zarr')
      throw usageError('--shard writes a Zarr store. Give the output a name that ends in .zarr.');
    if (flags.shard && obstacle)
      throw usageError(`--shard cannot be used with ${obstacle}, which needs all the data at once.`);
    if (obstacle) await checkFits(array.shape, job, obstacle);
    const isBytes = output !== 'zarr' && array.dtype === 'uint8' && flags.mask !== undefined && array.shape.length > 2;
    const most = MOST_WHOLE[output === 'zarr' ? 'zarr' : isBytes ? 'bytes' : 'other'];
    if (obstacle ?? (!flags.shard && entriesIn(array.shape) <= most)) return undefined;

    array.notes.forEach(note);
    const options = { ...(await regionOptions(job, array, files)), maxEntries: isBytes ? BYTES_AT_ONCE : undefined };
    const fill = (sink: RegionSink): Promise<Report> =>
      withProgress(flags, (onProgress) => completeRegions(array, sink, { ...options, transfer: true, onProgress }));
    const report = flags.shard
      ? await completeShard(job, flags.shard, { array, files, options, fill })
      : await (output === 'zarr' ? intoStore : intoCopy)(job, array, fill);
    return { report: withWarningsInFlags(report), axes: array.axes };
  } finally {
    array.close();
  }
}

/** Nothing for an output that is no file of an array. */
function outputFormat({ flags }: Job, like: StoredArray): string | undefined {
  const isOther = flags.output === STANDARD_STREAM || (flags.to === undefined && containerOf(flags.output));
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

async function regionOptions(
  { flags, options, sources }: Job,
  array: StoredArray,
  files: readonly OpenFile[],
): Promise<RegionOptions> {
  sources.input = {
    files: [],
    async readVariable(variable) {
      const other = await openArray(files, { format: flags.from, variable });
      try {
        return { ...other, data: await other.read({ start: other.shape.map(() => 0), shape: other.shape }) };
      } finally {
        other.close();
      }
    },
  };
  checkMaskFlags(flags);
  const mask = await findMask(array, flags, sources);
  const exclusion = await exclusionOptions(flags, array, sources);
  return {
    ...(options as Omit<AutoOptions, 'mask' | 'exclude'>),
    mask,
    exclude: exclusion?.exclude as RegionOptions['exclude'],
  };
}

type Fill = (sink: RegionSink) => Promise<Report>;

/** Saves an output that `make` writes at a temporary path, so that only a whole one gets its name. */
async function saving(destination: Destination, make: (path: string) => Promise<Report>): Promise<Report> {
  const reports: Report[] = [];
  await save([{ destination, make: async (path) => void reports.push(await make(path)) }]);
  return reports[0];
}

async function intoStore({ flags, destinations }: Job, array: StoredArray, fill: Fill): Promise<Report> {
  return saving(await destinations.claim(flags.output, { store: true }), async (folder) => {
    const sink = await writeZarr(array, { set: (key, bytes) => putFile(folder, key, bytes) });
    const report = await fill(sink);
    await sink.finish();
    return report;
  });
}

async function intoCopy({ input, flags, destinations }: Job, array: StoredArray, fill: Fill): Promise<Report> {
  return saving(await destinations.claim(flags.output), async (path) => {
    // The copy would get the input's permissions, which may not allow writing.
    const { mode } = await stat(path);
    await copyFile(input, path, constants.COPYFILE_FICLONE);
    await chmod(path, mode).catch(() => undefined);
    const descriptor = openSync(path, 'r+');
    try {
      const sink = await updateArray(array, fileAt(descriptor, flags.output));
      const report = await fill(sink);
      await sink.finish();
      return report;
    } finally {
      closeSync(descriptor);
    }
  });
}

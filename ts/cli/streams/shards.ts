// Shards write their own chunks of one Zarr store, and know of each other only through its files. A chunk gets its name
// once it is whole. Whichever shard finds them all there adds the metadata, without which no program opens the store.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import type { Region, RegionOptions, RegionSink, Report } from 'dtnn';
import { writeZarr, type OpenFile, type StoredArray } from 'dtnn/io';
import { version } from '../../../package.json';
import { attempt, CliError, usageError } from '../errors.js';
import { describeProgress, readRecord, type ShardRecord } from '../files/shard-record.js';
import { isOurOwn, isStore, RECORD } from '../files/store.js';
import type { Shard } from '../flags/values.js';
import { withCleanUp } from '../interrupt.js';
import { say } from '../terminal/streams.js';
import type { Job } from './job.js';

interface Work {
  array: StoredArray;
  files: readonly OpenFile[];
  options: RegionOptions;
  fill: (sink: RegionSink) => Promise<Report>;
}

/** Makes the regions of one shard that the store still lacks. */
export async function completeShard(job: Job, { number, count }: Shard, work: Work): Promise<Report> {
  const { output: folder, quiet } = job.flags;
  const { array, fill } = work;
  const drafts = `.dtnn-${number}-of-${count}-`;
  const draft = join(folder, `${drafts}${Math.random().toString(36).slice(2)}.tmp`);
  const set = (key: string, bytes: Uint8Array): Promise<void> =>
    attempt(`write ${folder}`, () => publish(draft, join(folder, key), bytes));
  const sink = await writeZarr(array, { set });
  const has = (region: Region): boolean => sink.keysOf(region).every((key) => existsSync(join(folder, key)));
  const all = { start: array.shape.map(() => 0), shape: array.shape };
  const record = { job: fingerprint(job, work), chunks: sink.keysOf(all).length };

  const run = async (): Promise<Report> => {
    await attempt(`write ${folder}`, () => enlist(folder, record, set));
    // What an earlier run of this shard was writing when it was killed.
    for (const name of readdirSync(folder)) if (name.startsWith(drafts)) rmSync(join(folder, name), { force: true });
    const report = await fill({ ...sink, wants: (region, index) => index % count === number - 1 && !has(region) });
    if (!isStore(folder) && has(all)) await sink.finish();
    if (!quiet) say(`Shard ${number} of ${count} is done. ${describeProgress(folder, record)}`);
    return report;
  };
  return withCleanUp(run, () => existsSync(draft) && rmSync(draft, { force: true }));
}

/** Starts the store, or checks that it was started for the same work. */
async function enlist(
  folder: string,
  record: ShardRecord,
  set: (key: string, bytes: Uint8Array) => Promise<void>,
): Promise<void> {
  if (!existsSync(dirname(folder)))
    throw new CliError(`Cannot write ${folder}: the folder ${dirname(folder)} does not exist.`);
  mkdirSync(folder, { recursive: true });
  // Another shard may be starting at this moment. It writes the record before any file that is no draft.
  const isUsed = readdirSync(folder).some((name) => !isOurOwn(name));
  if (!readRecord(folder)) {
    if (isUsed) throw usageError(`${folder} exists, and shards did not make it. Remove it, or choose another output.`);
    await set(RECORD, Buffer.from(`${JSON.stringify(record)}\n`));
  }
  if (readRecord(folder)?.job !== record.job) {
    throw usageError(
      `${folder} was begun from another input, with other flags or by another version. Remove it, or choose another output.`,
    );
  }
}

/** All that decides the result. The input counts by the names, sizes and times of its files. */
function fingerprint({ input, flags }: Job, { array, files, options }: Work): string {
  const hash = createHash('sha256');
  const digest = (_: string, value: unknown): unknown =>
    ArrayBuffer.isView(value)
      ? createHash('sha256')
          .update(value as Uint8Array)
          .digest('hex')
      : typeof value === 'number'
        ? String(value)
        : value;
  hash.update(JSON.stringify([version, array.variable, flags.missing, { ...options, workers: undefined }], digest));
  const lines = files.map(
    ({ name, size }) => `${relative(input, name)} ${size} ${Math.floor(statSync(name).mtimeMs / 1000)}\n`,
  );
  for (const line of lines.sort()) hash.update(line);
  return hash.digest('hex');
}

async function publish(draft: string, path: string, bytes: Uint8Array): Promise<void> {
  const file = await open(draft, 'w');
  try {
    await file.writeFile(bytes);
    // A chunk that has its name is never made again, so it must outlast a power cut.
    await file.datasync();
  } finally {
    await file.close();
  }
  mkdirSync(dirname(path), { recursive: true });
  await rename(draft, path);
}

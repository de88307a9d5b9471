// Shards write their own chunks of one Zarr store, and know of each other only through its files. A chunk gets its name
// once it is whole. Whichever shard finds them all there adds the metadata, without which no program opens the store.
import { createHash } from 'node:crypto';
import { accessSync, constants, existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { version } from '../../../package.json';
import { completeRegions } from '../../api/regions/complete-regions.js';
import { checkOption, rule } from '../../base/rules.js';
import { writeZarr, type OpenFile, type OpenOptions, type SinkOptions, type StoredArray } from '../../io/index.js';
import type { Region, RegionOptions } from '../../pipeline/regions/types.js';
import type { Report } from '../../pipeline/result.js';
import { withCleanUp } from '../clean-up.js';
import { attempt, failed, invalid } from '../errors.js';
import type { Shard } from '../types.js';
import { readRecord, type ShardRecord } from './shard-record.js';
import { isOurOwn, isStore, RECORD } from './store.js';

/** How an array was opened. */
export interface Origin extends Pick<OpenOptions, 'missing'> {
  path: string;
  files: readonly OpenFile[];
}

const SHARD = rule('{ number, count }, whole numbers with number from 1 to count', (value) => {
  const { number = 0, count = 0 } = value as Partial<Shard>;
  return Number.isInteger(number) && Number.isInteger(count) && number >= 1 && number <= count;
});

/** Makes the regions of one shard that the store still lacks. */
export async function completeShard(
  array: StoredArray,
  origin: Origin,
  folder: string,
  shard: Shard,
  { history, ...options }: RegionOptions & SinkOptions,
): Promise<Report> {
  checkOption('shard', shard, SHARD);
  const { number, count } = shard;
  const drafts = `.dtnn-${number}-of-${count}-`;
  const draft = join(folder, `${drafts}${Math.random().toString(36).slice(2)}.tmp`);
  const put = (key: string, bytes: Uint8Array): Promise<void> =>
    attempt(`write ${folder}`, () => publish(draft, join(folder, key), bytes));
  // The store is begun with the first chunk, so that a refusal of the options or the model leaves nothing.
  let begun: Promise<void> | undefined;
  const begin = (): Promise<void> => (begun ??= attempt(`write ${folder}`, () => enlist(folder, record, put)));
  const sink = await writeZarr(array, { set: (key, bytes) => begin().then(() => put(key, bytes)) }, { history });
  const has = (region: Region): boolean => sink.keysOf(region).every((key) => existsSync(join(folder, key)));
  const all = { start: array.shape.map(() => 0), shape: array.shape };
  const record = { job: fingerprint(array, origin, options), chunks: sink.keysOf(all).length };

  const run = async (): Promise<Report> => {
    const present = await attempt(`write ${folder}`, () => checkFolder(folder, record));
    // What an earlier run of this shard was writing when it was killed.
    for (const name of present) if (name.startsWith(drafts)) rmSync(join(folder, name), { force: true });
    const wants = (region: Region, index: number): boolean => index % count === number - 1 && !has(region);
    const report = await completeRegions(array, { ...sink, wants }, options);
    await begin();
    if (!isStore(folder) && has(all)) await sink.finish();
    return report;
  };
  return withCleanUp(run, () => existsSync(draft) && rmSync(draft, { force: true }));
}

/** Refuses a folder that is not free for this work. Gives the names in it. */
function checkFolder(folder: string, { job }: ShardRecord): string[] {
  if (!existsSync(dirname(folder)))
    throw failed(`Cannot write ${folder}: the folder ${dirname(folder)} does not exist.`);
  accessSync(existsSync(folder) ? folder : dirname(folder), constants.W_OK);
  // Another shard may be starting at this moment. It writes the record before any file that is no draft.
  const names = existsSync(folder) ? readdirSync(folder) : [];
  const record = readRecord(folder);
  if (!record && names.some((name) => !isOurOwn(name))) {
    throw invalid(`${folder} exists, and shards did not make it. Remove it, or choose another output.`);
  }
  if (record && record.job !== job) {
    throw invalid(
      `${folder} was begun from another input, with other options or another model, or by another version. Remove it, or choose another output.`,
    );
  }
  return names;
}

/** Starts the store, unless another shard has. Of two that do so at once for different work, the later one wins. */
async function enlist(
  folder: string,
  record: ShardRecord,
  put: (key: string, bytes: Uint8Array) => Promise<void>,
): Promise<void> {
  checkFolder(folder, record);
  mkdirSync(folder, { recursive: true });
  if (!readRecord(folder)) await put(RECORD, Buffer.from(`${JSON.stringify(record)}\n`));
  checkFolder(folder, record);
}

/** The options that do not change the result. */
const OF_RUNNING = ['workers', 'pool', 'signal', 'transfer', 'onProgress'];

/** All that decides the result. The input counts by the names, sizes and times of its files. */
function fingerprint(
  { variable, hints }: StoredArray,
  { path, files, missing }: Origin,
  options: RegionOptions,
): string {
  const hash = createHash('sha256');
  const digest = (_: string, value: unknown): unknown =>
    ArrayBuffer.isView(value)
      ? createHash('sha256')
          .update(value as Uint8Array)
          .digest('hex')
      : typeof value === 'number'
        ? String(value)
        : value;
  const settings = Object.entries(options).filter(([name, value]) => value !== undefined && !OF_RUNNING.includes(name));
  hash.update(
    JSON.stringify([version, variable, hints, missing, settings.sort(([a], [b]) => (a < b ? -1 : 1))], digest),
  );
  const lines = files.map(
    ({ name, size }) => `${relative(path, name)} ${size} ${Math.floor(statSync(name).mtimeMs / 1000)}\n`,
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

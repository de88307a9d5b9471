import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { DtnnError, type NumericArray, type Tensor } from 'dtnn';
import { formatOf, outputNames, write, type FormatName, type WriteOptions } from 'dtnn/io';
import { usageError } from '../errors.js';
import { warn } from '../terminal/streams.js';
import type { Destination, Destinations } from './destination.js';
import { isPicture } from './folder.js';
import { findLeftovers, type Leftover } from './leftovers.js';
import type { Output } from './save.js';
import { STANDARD_STREAM, type Sources } from './source.js';
import { writeStore } from './store.js';
import { containerOf, type Container } from './video/containers.js';

/** Turns the finished tensor into the files that were planned for it. */
export type Encoder = (tensor: Tensor<NumericArray>) => Promise<Output[]>;

/** Refuses whatever is wrong with an output's path, format, type or shape, before its values exist. */
export async function planOutput(
  shape: readonly number[],
  options: WriteOptions & { name: string },
  destinations: Destinations,
): Promise<Encoder> {
  const { name } = options;
  const container = options.format === undefined && containerOf(name);
  if (container) return planVideoOutput(shape, options, container, destinations);
  const names = await outputNames(shape, options);
  if ((options.format ?? formatOf(name) ?? options.like?.format) === 'zarr') return planStore(options, destinations);
  const isStream = name === STANDARD_STREAM;
  if (isStream) checkStream(names, options);
  const isFolder = !isStream && resolve(dirname(names[0])) === resolve(name);
  const claimed: Destination[] = [];
  for (const each of isStream ? [name] : names) claimed.push(await destinations.claim(each, { newFolder: isFolder }));
  if (isFolder) warnOfOtherFrames(name, names);
  const leftovers = claimed[0].kind === 'file' ? leftoversToMove(names, destinations.sources) : [];
  return async (tensor) => {
    const files = await write(tensor, options);
    return files.map(({ chunks }, index) => ({
      destination: claimed[index],
      chunks,
      leftovers: index ? [] : leftovers,
    }));
  };
}

/** The format that an output will have. A video's frames go as Y4M would take them. */
export function formatFor({
  name,
  format,
  like,
}: {
  name: string;
  format?: FormatName;
  like?: { format: FormatName };
}): FormatName | undefined {
  return format ?? (containerOf(name) ? 'y4m' : (formatOf(name) ?? like?.format));
}

/** Refuses an extension that tells no format, before the input is read. */
export async function checkExtension({ name, format }: WriteOptions & { name: string }): Promise<void> {
  if (/[^./\\]\.\w+$/.test(name) && !formatFor({ name, format })) await outputNames([1], { name });
}

/** Refuses an output that has no way to store a gap, by trying it on a few entries. */
export async function checkHoldsGaps(options: WriteOptions & { name: string }): Promise<void> {
  const { name, dtype, missing } = options;
  try {
    await write({ data: Float32Array.of(1, 1, 1, NaN), shape: [2, 2] }, { format: formatFor(options), dtype, missing });
  } catch (error) {
    if (!(error instanceof DtnnError && error.code === 'NOT_FINITE')) throw error;
    const advice = 'Choose another format or type, or give --nodata, a value to store in them.';
    throw usageError(`${name} cannot hold the gaps that stay empty${dtype ? ` as ${dtype}` : ''}. ${advice}`);
  }
}

/** Warns of those that must stay. One that was read with an input stays unless that input is replaced. */
function leftoversToMove(names: readonly string[], sources: Sources): Required<Leftover>[] {
  const isInput = (path: string): boolean => existsSync(path) && sources.includes(statSync(path, { bigint: true }));
  return findLeftovers(names).flatMap(({ path, beside, newPath }) => {
    if (newPath !== undefined && (!isInput(path) || isInput(beside))) return [{ path, beside, newPath }];
    warn(`${path} is left as it is, and may be read together with ${beside}.`);
    return [];
  });
}

async function planStore(options: WriteOptions & { name: string }, destinations: Destinations): Promise<Encoder> {
  const { name } = options;
  if (name === STANDARD_STREAM)
    throw usageError('A Zarr store is a folder, and cannot go to standard output. Try --to netcdf.');
  const destination = await destinations.claim(name, { store: true });
  return async (tensor) => {
    const files = await write(tensor, options);
    return [{ destination, make: (folder) => writeStore(folder, name, files) }];
  };
}

async function planVideoOutput(
  shape: readonly number[],
  options: WriteOptions & { name: string },
  container: Container,
  destinations: Destinations,
): Promise<Encoder> {
  const { name, like } = options;
  const destination = await destinations.claim(name);
  checkVideoFile(destination);
  const { planVideo } = await import('./video/encode.js');
  const video = await planVideo({ name, container, shape, like, source: destinations.sources.input?.video });
  const frameOptions = { ...options, format: video.takes };
  await outputNames(shape, frameOptions);
  return async (tensor) => {
    const frames = (await write(tensor, frameOptions)).flatMap(({ chunks }) => chunks);
    return [{ destination, make: (path) => video.encode(frames, path) }];
  };
}

export function checkVideoFile({ name, kind }: Destination): void {
  if (kind !== 'file') throw usageError(`ffmpeg must write ${name} as an ordinary file. For a pipe, add --to y4m.`);
}

export function checkStream(names: readonly string[], { format, like }: WriteOptions): void {
  const chosen = format ?? like?.format;
  if (names.length > 1) {
    throw usageError(
      `As ${chosen} this takes ${names.length} files, and standard output is one. Try --to y4m or --to npy.`,
    );
  }
  if (process.stdout.isTTY && chosen !== 'csv' && chosen !== 'tsv') {
    throw usageError('"-o -" would write binary data to the terminal. Pipe or redirect it.');
  }
}

/** They would be read back as part of the same video. */
function warnOfOtherFrames(folder: string, names: readonly string[]): void {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) return;
  const ours = new Set(names.map((name) => basename(name)));
  const others = readdirSync(folder).filter((name) => isPicture(name) && !ours.has(name));
  if (others.length > 0) warn(`${folder} also holds other pictures, such as ${others[0]}. They are left there.`);
}

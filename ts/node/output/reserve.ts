import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { NumericArray, Tensor } from '../../base/tensor.js';
import { formatOf, outputNames, write, type FormatName, type WriteOptions } from '../../io/index.js';
import { writeStore } from '../arrays/store.js';
import { invalid } from '../errors.js';
import { isPicture } from '../input/folder.js';
import { STANDARD_STREAM } from '../input/paths.js';
import type { Remarks } from '../remarks.js';
import { containerOf, type Container } from '../video/containers.js';
import type { Movie } from '../video/probe.js';
import type { Destination, Destinations } from './destination.js';
import { findLeftovers, type Leftover } from './leftovers.js';
import type { Content } from './save.js';

/** Turns the finished tensor into the files that were planned for it. */
type Encoder = (tensor: Tensor<NumericArray>) => Promise<Content[]>;

interface Setting extends Remarks {
  destinations: Destinations;
  /** The video file that the data came from, if any. */
  source?: Movie;
}

/** Refuses whatever is wrong with an output's path, format, type or shape, before its values exist. */
export async function reserve(
  shape: readonly number[],
  options: WriteOptions & { name: string },
  setting: Setting,
): Promise<Encoder> {
  const { name } = options;
  const { destinations } = setting;
  const container = options.format === undefined && containerOf(name);
  if (container) return planVideoOutput(shape, options, container, setting);
  const names = await outputNames(shape, options);
  if ((options.format ?? formatOf(name) ?? options.like?.format) === 'zarr') return planStore(options, destinations);
  const isStream = name === STANDARD_STREAM;
  if (isStream) checkStream(names, options.format ?? options.like?.format);
  const isFolder = !isStream && resolve(dirname(names[0])) === resolve(name);
  const claimed: Destination[] = [];
  for (const each of isStream ? [name] : names) claimed.push(await destinations.claim(each, { newFolder: isFolder }));
  if (isFolder) warnOfOtherFrames(name, names, setting);
  const leftovers = claimed[0].kind === 'file' ? leftoversToMove(names, setting) : [];
  return async (tensor) => {
    const files = await write(tensor, options);
    return files.map(({ chunks }, index) => ({
      destination: claimed[index],
      chunks,
      leftovers: index ? [] : leftovers,
    }));
  };
}

/** Warns of those that must stay. One that was read with an input stays unless that input is replaced. */
function leftoversToMove(names: readonly string[], { destinations: { sources }, warn }: Setting): Required<Leftover>[] {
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
    throw invalid("A Zarr store is a folder, and cannot go to standard output. Try `format: 'netcdf'`.");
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
  { destinations, source, warn }: Setting,
): Promise<Encoder> {
  const { name, like } = options;
  const destination = await destinations.claim(name);
  checkVideoFile(destination);
  const { planVideo } = await import('../video/encode.js');
  const video = await planVideo(
    { name, container, shape, like, source },
    { warn, note: (note) => options.onNote?.(note) },
  );
  const frameOptions = { ...options, format: video.takes };
  await outputNames(shape, frameOptions);
  return async (tensor) => {
    const frames = (await write(tensor, frameOptions)).flatMap(({ chunks }) => chunks);
    return [{ destination, make: (path) => video.encode(frames, path) }];
  };
}

export function checkVideoFile({ name, kind }: Destination): void {
  if (kind !== 'file')
    throw invalid(`ffmpeg must write ${name} as an ordinary file. For a pipe, give \`format: 'y4m'\`.`);
}

export function checkStream(names: readonly string[], chosen?: FormatName): void {
  if (names.length > 1) {
    throw invalid(
      `As ${chosen} this takes ${names.length} files, and standard output is one. Try \`format: 'y4m'\` or \`format: 'npy'\`.`,
    );
  }
  if (process.stdout.isTTY && chosen !== 'csv' && chosen !== 'tsv') {
    throw invalid('This would write binary data to the terminal. Pipe or redirect standard output.');
  }
}

/** They would be read back as part of the same video. */
function warnOfOtherFrames(folder: string, names: readonly string[], { warn }: Remarks): void {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) return;
  const ours = new Set(names.map((name) => basename(name)));
  const others = readdirSync(folder).filter((name) => isPicture(name) && !ours.has(name));
  if (others.length > 0) warn(`${folder} also holds other pictures, such as ${others[0]}. They are left there.`);
}

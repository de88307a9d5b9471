import type { FormatName } from './dataset.js';
import type { InputFile } from './format.js';
import { entryNamed, formatOf, knownExtensions, registry, type Entry } from './registry.js';
import { decodeLatin1 } from './support/bytes.js';
import {
  baseName,
  compareNaturally,
  extensionOf,
  hasExtension,
  isZarrMetadata,
  withoutExtension,
} from './support/names.js';
import { ambiguous, malformed, unsupported } from './support/refusals.js';

/** The names that the data beside a header goes by, from the most likely. */
const DATA_EXTENSIONS = ['.img', '.dat', '.raw', '.bsq', '.bil', '.bip', '.bin', '.cube', '.envi'];

/** Enough for the name of the first array in a .npz file. */
const SIGNATURE_LENGTH = 256;

/**
 * The other files that belong to one, out of the names in its folder: the data of a .hdr file, or the header of raw
 * data. They are returned as they were given.
 */
export function companions(name: string, siblings: readonly string[]): string[] {
  const own = baseName(name).toLowerCase();
  const stem = withoutExtension(own);
  const format = formatOf(name);
  let wanted: string[] = [];
  if (hasExtension(name, '.hdr')) wanted = [...DATA_EXTENSIONS.map((extension) => stem + extension), stem];
  else if (!format || format === 'envi') wanted = [`${own}.hdr`, `${stem}.hdr`];
  // In "cube.img.hdr" the stem is the whole name of the data.
  if (hasExtension(name, '.hdr') && extensionOf(stem)) wanted.unshift(stem);
  return wanted
    .flatMap((candidate) => siblings.filter((other) => baseName(other).toLowerCase() === candidate))
    .slice(0, 1);
}

function entryOf({ name, bytes }: InputFile): Entry | undefined {
  const start = decodeLatin1(bytes.subarray(0, SIGNATURE_LENGTH));
  const named = formatOf(name);
  const signed = registry.find(({ signature }) => signature?.test(start));
  // NetCDF-4 is HDF5, so only its name tells them apart.
  return signed && !(signed.name === 'hdf5' && named === 'netcdf') ? signed : named && entryNamed(named);
}

interface Selection {
  entry: Entry;
  files: InputFile[];
  notes: string[];
  /** What messages call the files, if not by the first of them. */
  name?: string;
}

function listNames(files: readonly InputFile[]): string {
  const names = files.slice(0, 3).map(({ name }) => baseName(name));
  return names.join(', ') + (files.length > 3 ? ` and ${files.length - 3} more` : '');
}

/** A name for a command that the user may paste. One that a shell or ffmpeg would act on gives way to a plain one. */
function asArgument(name: string): string {
  return /^\w[\w.-]*$/.test(baseName(name)) ? baseName(name) : `input${extensionOf(name)}`;
}

function selectOne(file: InputFile, format?: FormatName): Selection {
  if (!file.bytes.length) throw malformed(`${file.name}: The file is empty.`);
  const entry = format ? entryNamed(format) : entryOf(file);
  if (entry) return { entry, files: [file], notes: [] };
  const video = hasExtension(file.name, '.mp4', '.mov', '.mkv', '.avi', '.webm', '.gif');
  const advice = video
    ? `The command line reads it through ffmpeg. Here, convert it first: ffmpeg -i ${asArgument(file.name)} -pix_fmt yuv444p video.y4m`
    : `The known ones are ${knownExtensions()}.`;
  throw unsupported(`${file.name}: This is not a known kind of file. ${advice}`);
}

/** Decides what some files are: one dataset, a header with its data, or frames among whatever else a folder holds. */
export function select(given: readonly InputFile[], format?: FormatName): Selection {
  const metadata = given.map(({ name }) => name).filter(isZarrMetadata);
  const outermost = metadata.sort((first, second) => first.length - second.length).at(0);
  if (outermost !== undefined && (format ?? 'zarr') === 'zarr') {
    return { entry: entryNamed('zarr'), files: [...given], notes: [], name: outermost.replace(/[\\/][^\\/]*$/, '') };
  }
  if (given.length === 1) return selectOne(given[0], format);
  const files = given
    .filter(({ name }) => !baseName(name).startsWith('.'))
    .sort((first, second) => compareNaturally(first.name, second.name));
  if (!files.length) throw malformed('There are no files to read.');

  // Raw data may start with any bytes, so only the header tells the format of a pair.
  const headers = files.filter(({ name }) => hasExtension(name, '.hdr'));
  if (headers.length === 1) {
    const others = files.filter((file) => file !== headers[0]);
    const names = others.map(({ name }) => name);
    const partner = (others.length === 1 ? names : companions(headers[0].name, names)).at(0);
    const data = others.find(({ name }) => name === partner);
    const { entry } = selectOne(headers[0], format);
    if (data && entry.several === 'pair') return { entry, files: [headers[0], data], notes: [] };
  }

  const entries = files.map(entryOf);
  const kinds = format ? [entryNamed(format)] : [...new Set(entries)].filter((entry) => entry !== undefined);
  const images = kinds.filter(({ several }) => several === 'frames');
  const candidates = images.length ? images : kinds;
  const chosen = files.filter((_, i) => entries[i] === candidates[0]);
  if (!candidates.length || !chosen.length)
    throw unsupported(`None of ${listNames(files)} is a file that can be read.`);
  if (candidates.length > 1 || (!images.length && chosen.length > 1)) {
    const what = images.length
      ? `a mix of ${images.map(({ name }) => name).join(' and ')} images`
      : 'separate datasets';
    throw ambiguous(`${listNames(files)} are ${what}. Give one file, or frames of one format.`);
  }
  const skipped = files.filter((_, i) => entries[i] !== candidates[0]);
  return { entry: candidates[0], files: chosen, notes: skipped.length ? [`Left out ${listNames(skipped)}.`] : [] };
}

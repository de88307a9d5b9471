import type { FormatName } from './dataset.js';
import { refusalOf } from './foreign.js';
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
import { findSidecars, isPictureName } from './support/sidecar-names.js';

/** The names that the data beside a header goes by, from the most likely. */
const DATA_EXTENSIONS = ['.img', '.dat', '.raw', '.bsq', '.bil', '.bip', '.bin', '.cube', '.envi'];

/** Enough for the name of the first array in a .npz file. */
export const SIGNATURE_LENGTH = 256;

function isHeader(name: string): boolean {
  return /.\.hdr(\.gz)?$/i.test(baseName(name));
}

/** The other half of a pair, in lower case: each name that a header's data may have, or those of raw data's header. */
function partnerNames(own: string): string[] {
  const stem = withoutExtension(own.replace(/(?<=\.(hdr|img))\.gz$/, ''));
  if (own.endsWith('.hdr.gz')) return [`${stem}.img.gz`, `${stem}.img`];
  if (own.endsWith('.img.gz')) return [`${own}.hdr`, `${stem}.hdr.gz`, `${stem}.hdr`, `${stem}.img.hdr`];
  if (!isHeader(own))
    return (formatOf(own) ?? 'envi') === 'envi' ? [`${own}.hdr`, `${stem}.hdr`, `${stem}.hdr.gz`] : [];
  const names = [...DATA_EXTENSIONS, '.img.gz'].map((extension) => stem + extension);
  // In "cube.img.hdr" the stem is the whole name of the data.
  return extensionOf(stem) ? [stem, ...names] : [...names, stem];
}

function partners(name: string, byName: ReadonlyMap<string, string>): string[] {
  const own = baseName(name).toLowerCase();
  const found = partnerNames(own).filter((candidate) => byName.has(candidate));
  // A file with a header of its own is not this one's data.
  const free = found.filter((candidate) => `${candidate}.hdr` === own || !byName.has(`${candidate}.hdr`));
  const isOpen = hasExtension(own, '.hdr') && free.length > 0 && `${free[0]}.hdr` !== own;
  return (isOpen ? free : found.slice(0, 1)).flatMap((candidate) => byName.get(candidate) ?? []);
}

function byBaseName(names: readonly string[]): Map<string, string> {
  return new Map([...names].reverse().map((name) => [baseName(name).toLowerCase(), name]));
}

/**
 * The other files that belong to one, out of the names in its folder: the data of a .hdr file or the header of raw
 * data, and then sidecars such as a world file. They are returned as they were given.
 */
export function companions(name: string, siblings: readonly string[]): string[] {
  const byName = byBaseName(siblings);
  const others = partners(name, byName);
  const rasters = isHeader(name) ? others : others.length || isPictureName(name) ? [name] : [];
  return [...others, ...rasters.flatMap((raster) => Object.values(findSidecars(baseName(raster), byName)))];
}

/** The files that are no other's sidecar, each with its own. */
function attachSidecars(files: readonly InputFile[]): InputFile[] {
  const byName = new Map(files.map((file) => [file.name.toLowerCase(), file]));
  const sidecars = files.map(({ name }) => findSidecars(name, byName));
  const taken = new Set(sidecars.flatMap((own) => Object.values(own)));
  return files.flatMap((file, i) => (taken.has(file) ? [] : [{ ...file, sidecars: sidecars[i] }]));
}

function startOf({ bytes }: InputFile): string {
  return decodeLatin1(bytes.subarray(0, SIGNATURE_LENGTH));
}

function entryOf(file: InputFile): Entry | undefined {
  const start = startOf(file);
  const named = formatOf(file.name);
  const signed = registry.find(({ signature }) => signature?.test(start));
  // DICOM may start like TIFF, and a phone may name HEIC .jpg. Raw data, which has no signature, may start like anything.
  const isAsNamed = named !== undefined && (signed !== undefined || !entryNamed(named).signature);
  if (!isAsNamed && refusalOf('', start)) return undefined;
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

function selectOne(file: InputFile, format?: FormatName): Selection {
  if (!file.bytes.length) throw malformed(`${file.name}: The file is empty.`);
  const entry = format ? entryNamed(format) : entryOf(file);
  if (entry) return { entry, files: [file], notes: [] };
  const unknown = `${file.name}: This is not a known kind of file. The known ones are ${knownExtensions()}.`;
  throw unsupported(refusalOf(file.name, startOf(file)) ?? unknown);
}

/** Decides what some files are: one dataset, a header with its data, or frames among whatever else a folder holds. */
export function select(all: readonly InputFile[], format?: FormatName): Selection {
  const metadata = all.map(({ name }) => name).filter(isZarrMetadata);
  const outermost = metadata.sort((first, second) => first.length - second.length).at(0);
  if (outermost !== undefined && (format ?? 'zarr') === 'zarr') {
    return { entry: entryNamed('zarr'), files: [...all], notes: [], name: outermost.replace(/[\\/][^\\/]*$/, '') };
  }
  const given = attachSidecars(all);
  if (given.length === 1) return selectOne(given[0], format);
  const files = given
    .filter(({ name }) => !baseName(name).startsWith('.'))
    .sort((first, second) => compareNaturally(first.name, second.name));
  if (!files.length) throw malformed('There are no files to read.');

  // Raw data may start with any bytes, so only the header tells the format of a pair.
  const headers = files.filter(({ name }) => isHeader(name));
  if (headers.length === 1) {
    const others = files.filter((file) => file !== headers[0]);
    const names = others.map(({ name }) => name);
    const wanted = others.length === 1 ? names : partners(headers[0].name, byBaseName(names));
    const data = wanted.flatMap((partner) => others.filter(({ name }) => name === partner));
    const { entry } = selectOne(headers[0], format);
    if (data.length && entry.several === 'pair') return { entry, files: [headers[0], ...data], notes: [] };
  }

  const entries = files.map(entryOf);
  const kinds = format ? [entryNamed(format)] : [...new Set(entries)].filter((entry) => entry !== undefined);
  const images = kinds.filter(({ several }) => several === 'frames');
  const candidates = images.length ? images : kinds;
  const chosen = files.filter((_, i) => entries[i] === candidates[0]);
  if (!candidates.length || !chosen.length)
    throw unsupported(
      refusalOf(files[0].name, startOf(files[0])) ?? `None of ${listNames(files)} is a file that can be read.`,
    );
  if (candidates.length > 1 || (!images.length && chosen.length > 1)) {
    const what = images.length
      ? `a mix of ${images.map(({ name }) => name).join(' and ')} images`
      : 'separate datasets';
    throw ambiguous(`${listNames(files)} are ${what}. Give one file, or frames of one format.`);
  }
  const skipped = files.filter((_, i) => entries[i] !== candidates[0]);
  return { entry: candidates[0], files: chosen, notes: skipped.length ? [`Left out ${listNames(skipped)}.`] : [] };
}

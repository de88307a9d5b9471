import { DtnnError } from '../../../base/errors.js';
import type { FormatName } from '../../dataset.js';
import { decodeLatin1 } from '../../support/bytes.js';
import type { OpenFile } from '../../support/open-file.js';
import { malformed, unsupported } from '../../support/refusals.js';
import type { Grid, Open, OpenGrid } from './container.js';

const CONTAINERS = {
  classic: () => import('./classic/index.js'),
  hdf5: () => import('./hdf5/index.js'),
  zarr: () => import('./zarr/index.js'),
} satisfies Record<string, () => Promise<{ open: Open }>>;

/** Each part of a path, by NetCDF's rules. None can then be `..` or the name of a Zarr file. */
const VALID_NAME = /^[\p{L}\d_][^\p{Cc}\\]*(?<!\s|^zarr\.json)$/u;

export function containerOf(file: OpenFile, format: FormatName): keyof typeof CONTAINERS {
  if (format === 'zarr') return 'zarr';
  const at = (offset: number): string => decodeLatin1(file.read(offset, 4));
  if (at(0).startsWith('CDF')) return 'classic';
  // HDF5 may follow a block of another program's, of 512 bytes or any double of that.
  for (let offset = 0; offset < file.size; offset = 2 * offset || 512) if (at(offset) === '\x89HDF') return 'hdf5';
  if (at(0) === '\x0e\x03\x13\x01') throw unsupported('This is HDF4. Convert it first, with h4toh5 or gdal_translate.');
  throw malformed('This is neither NetCDF nor HDF5.');
}

export async function openGrid(files: readonly OpenFile[], format: FormatName, maxBytes: number): Promise<OpenGrid> {
  const { open } = await CONTAINERS[containerOf(files[0], format)]();
  return open(files, maxBytes);
}

export function checkName(path: string): void {
  if (path.split('/').every((part) => VALID_NAME.test(part))) return;
  throw new DtnnError('INVALID_OPTION', `"${path}" cannot name a variable here: start with a letter, a digit or _.`);
}

/** In a Zarr store, they become the names of files. */
export function checkNames({ groups, arrays }: Grid): void {
  for (const path of [...groups.keys(), ...arrays.map(({ name }) => name)].filter(Boolean)) checkName(path);
}

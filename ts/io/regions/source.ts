import { DtnnError } from '../../base/errors.js';
import type { Region } from '../../base/regions.js';
import type { NumericArray } from '../../base/tensor.js';
import type { FormatName } from '../dataset.js';
import type { GridArray, OpenGrid } from '../formats/grids/container.js';
import { openGrid } from '../formats/grids/containers.js';
import { chooseArray, readEntries } from '../formats/grids/read.js';
import { withGaps } from '../gaps.js';
import { DEFAULT_MAX_BYTES, toDataset } from '../read.js';
import { select, SIGNATURE_LENGTH } from '../select.js';
import type { OpenFile } from '../support/open-file.js';
import { naming, unsupported } from '../support/refusals.js';
import { open as openNpy } from './npy.js';
import type { OpenOptions, StoredArray } from './types.js';

/** What a sink needs to know of its source. */
export interface Opened {
  grid: OpenGrid;
  array: GridArray;
  note: (note: string) => void;
}

const opened = new WeakMap<StoredArray, Opened>();

export function openedAs(stored: StoredArray): Opened {
  const known = opened.get(stored);
  if (known) return known;
  throw new DtnnError('INVALID_OPTION', 'The array must be one that openArray() gave.');
}

export async function openAs(format: FormatName, files: readonly OpenFile[]): Promise<OpenGrid> {
  if (format === 'npy') return openNpy(files, DEFAULT_MAX_BYTES);
  if (['zarr', 'netcdf', 'hdf5'].includes(format)) return openGrid(files, format, DEFAULT_MAX_BYTES);
  throw unsupported(`A ${format} file is read whole. By region, .npy, NetCDF, HDF5 and Zarr are read.`);
}

/** What the caller's own functions throw, such as for a full disk. It is no fault of the data, and goes back as it is. */
const callersErrors = new WeakSet<object>();

export function passingErrors(file: OpenFile): OpenFile {
  const pass = <Result>(step: () => Result): Result => {
    try {
      return step();
    } catch (error) {
      callersErrors.add(Object(error) as object);
      throw error;
    }
  };
  return {
    name: file.name,
    size: file.size,
    read: (position, length, room) => pass(() => file.read(position, length, room)),
    ...(file.write && { write: (position, bytes) => pass(() => file.write?.(position, bytes)) }),
  };
}

/** Runs a step on a file, whose name the errors of its data get. */
export function onFile<Result>(name: string, step: () => Result | Promise<Result>): Promise<Result> {
  return naming(name, step).catch((error: unknown) => {
    const { cause } = error as DtnnError;
    throw callersErrors.has(cause as object) ? cause : error;
  });
}

export async function openArray(files: readonly OpenFile[], options: OpenOptions): Promise<StoredArray> {
  const starts = files.map((file) => ({
    name: file.name,
    bytes: files.length > 1 ? new Uint8Array() : file.read(0, SIGNATURE_LENGTH),
  }));
  const { entry, name = files[0].name } = select(starts, options.format);
  const grid = await onFile(name, () => openAs(entry.name, files.map(passingErrors)));
  try {
    return await onFile(name, () => toStoredArray(grid, entry.name, name, options));
  } catch (error) {
    grid.close?.();
    throw error;
  }
}

async function toStoredArray(
  grid: OpenGrid,
  format: FormatName,
  name: string,
  options: OpenOptions,
): Promise<StoredArray> {
  const { variable: wanted, missing, onNote } = options;
  if (format === 'npy' && wanted !== undefined) {
    throw new DtnnError('INVALID_OPTION', `A npy file has no variables, so "${wanted}" cannot be picked.`);
  }
  const { array, known } = await chooseArray(grid, wanted);
  // Every region may have the same thing to say, with its own counts.
  const told = new Set<string>();
  const note = (text: string): void => {
    const gist = text.replace(/\d+/g, '');
    if (!told.has(gist)) onNote?.(text);
    told.add(gist);
  };
  const { shape, dtype, scaling, nodata } = known;
  const read = async (region: Region): Promise<NumericArray> => {
    const { invalid, ...entries } = await readEntries(array, array.shape.length ? region : { start: [], shape: [] });
    if (invalid) note(`Some entries lie outside the valid range of ${array.name}, and so are gaps.`);
    return withGaps(toDataset({ ...entries, shape: [...region.shape], dtype, scaling, nodata }, format), { missing })
      .data;
  };
  const described = toDataset({ ...(format === 'npy' ? { shape, dtype } : known), data: new Uint8Array() }, format);
  const stored = {
    ...described,
    data: undefined,
    read: (region: Region) => onFile(name, () => read(region)),
    close: () => grid.close?.(),
  };
  delete stored.data;
  opened.set(stored, { grid, array, note });
  return stored;
}

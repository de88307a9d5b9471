// Arrays in files of any size, as the source and the sink of `completeRegions`. The code is loaded on first use.
import type { OpenFile } from '../support/open-file.js';
import type { ArraySink, OpenOptions, SinkOptions, StoredArray, ZarrSink, ZarrTarget } from './types.js';

export type * from './types.js';

/** Opens a .npy, NetCDF or HDF5 file, or the files of a Zarr store, and reads only its metadata. It must be closed. */
export async function openArray(
  files: OpenFile | readonly OpenFile[],
  options: OpenOptions = {},
): Promise<StoredArray> {
  return (await import('./source.js')).openArray([files].flat(), options);
}

/** A sink that changes the array in `copy`, a copy of the one file that it was opened from. */
export async function updateArray(
  array: StoredArray,
  copy: Required<OpenFile>,
  options: SinkOptions = {},
): Promise<ArraySink> {
  return (await import('./sinks.js')).updateArray(array, copy, options);
}

/** A sink that makes a Zarr store, with the array's neighbours and attributes. A store keeps its chunks and codecs. */
export async function writeZarr(array: StoredArray, target: ZarrTarget, options: SinkOptions = {}): Promise<ZarrSink> {
  return (await import('./sinks.js')).writeZarr(array, target, options);
}

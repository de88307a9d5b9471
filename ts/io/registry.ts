import { DtnnError } from '../base/errors.js';
import type { FormatName } from './dataset.js';
import type { Format } from './format.js';

export interface Entry {
  name: FormatName;
  /** In lower case. The first is the default. */
  extensions: readonly string[];
  /** Matches the start of a file, read as Latin-1. */
  signature?: RegExp;
  /** Whether one dataset may span several files: a header with its data, a file for each frame, or a tree of chunks. */
  several?: 'pair' | 'frames' | 'store';
  /** Whether it holds named columns, which `readTable` reads. */
  isTable?: true;
  /** A format's code is loaded on first use, so that nobody waits for the formats that they do not have. */
  load: () => Promise<{ format: Format }>;
}

/* eslint-disable no-control-regex -- signatures are binary */
// prettier-ignore
export const registry: readonly Entry[] = [
  { name: 'npy', extensions: ['.npy'], signature: /^\x93NUMPY/, load: () => import('./formats/npy.js') },
  { name: 'npz', extensions: ['.npz'], signature: /^PK\x03\x04[^]{26}[^\0]+\.npy/, load: () => import('./formats/npz/index.js') },
  { name: 'mat', extensions: ['.mat'], signature: /^MATLAB [57]\.\d MAT/, load: () => import('./formats/mat/index.js') },
  { name: 'nifti', extensions: ['.nii', '.nii.gz', '.hdr.gz', '.img.gz'], signature: /^(\x1f\x8b|[\x5c\x1c][\x01\x02]\0\0|\0\0[\x01\x02][\x5c\x1c])/, several: 'pair', load: () => import('./formats/nifti/index.js') },
  { name: 'envi', extensions: ['.hdr', '.img', '.dat', '.raw', '.bsq', '.bil', '.bip'], several: 'pair', load: () => import('./formats/envi/index.js') },
  { name: 'tiff', extensions: ['.tif', '.tiff'], signature: /^(II[*+]\0|MM\0[*+])/, several: 'frames', load: () => import('./formats/tiff/index.js') },
  { name: 'png', extensions: ['.png'], signature: /^\x89PNG/, several: 'frames', load: () => import('./formats/png/index.js') },
  { name: 'jpeg', extensions: ['.jpg', '.jpeg'], signature: /^\xff\xd8\xff/, several: 'frames', load: () => import('./formats/jpeg/index.js') },
  { name: 'webp', extensions: ['.webp'], signature: /^RIFF[^]{4}WEBP/, several: 'frames', load: () => import('./formats/webp/index.js') },
  { name: 'y4m', extensions: ['.y4m'], signature: /^YUV4MPEG2/, load: () => import('./formats/y4m/index.js') },
  { name: 'netcdf', extensions: ['.nc', '.nc4', '.cdf'], signature: /^CDF[\x01\x02\x05]/, load: () => import('./formats/grids/index.js') },
  { name: 'zarr', extensions: ['.zarr'], several: 'store', load: () => import('./formats/grids/index.js') },
  { name: 'hdf5', extensions: ['.h5', '.hdf5', '.he5', '.hdf'], signature: /^\x89HDF\r\n/, load: () => import('./formats/grids/index.js') },
  { name: 'csv', extensions: ['.csv'], isTable: true, load: () => import('./table/index.js') },
  { name: 'tsv', extensions: ['.tsv', '.tab', '.txt'], isTable: true, load: () => import('./table/index.js') },
  { name: 'xlsx', extensions: ['.xlsx'], signature: /^PK\x03\x04[^]{26}(\[Content_Types\]\.xml|_rels\/|docProps\/|xl\/)/, isTable: true, load: () => import('./table/index.js') },
  { name: 'parquet', extensions: ['.parquet', '.pq'], signature: /^PAR1/, isTable: true, load: () => import('./table/index.js') },
  { name: 'json', extensions: ['.json', '.jsonl', '.ndjson'], isTable: true, load: () => import('./table/index.js') },
];
/* eslint-enable no-control-regex */

export function entryNamed(name: string): Entry {
  const entry = registry.find((candidate) => candidate.name === name);
  if (entry) return entry;
  const known = registry.map((candidate) => candidate.name).join(', ');
  throw new DtnnError('UNSUPPORTED_FORMAT', `There is no format "${name}". The formats are ${known}.`);
}

/** The format that a file's name stands for, in upper or lower case. */
export function formatOf(name: string): FormatName | undefined {
  // A shell completes the name of a store with a slash.
  const lower = name.toLowerCase().replace(/(\.zarr)[\\/]$/, '$1');
  return registry.find(({ extensions }) => extensions.some((extension) => lower.endsWith(extension)))?.name;
}

/** Every extension that is read, or those of one format, the usual one first. */
export function fileExtensions(format?: FormatName): string[] {
  return (format ? [entryNamed(format)] : registry).flatMap(({ extensions }) => extensions);
}

export function knownExtensions(): string {
  return registry.map(({ extensions }) => extensions[0]).join(', ');
}

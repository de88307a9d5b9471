import { DtnnError } from '../../../base/errors.js';
import type { FormatName } from '../../dataset.js';
import type { Format, InputFile, Written } from '../../format.js';
import { decodeLatin1 } from '../../support/bytes.js';
import { DATA_TYPES } from '../../support/dtypes.js';
import { malformed, unsupported } from '../../support/refusals.js';
import { checkNameIsFree, DEFAULT_VARIABLE } from '../../support/variables.js';
import { gridOfTensor, gridWith } from './build.js';
import { repack } from './cf/repacking.js';
import type { Grid, Open, OpenGrid } from './container.js';
import { readGrid, variablesOf } from './read.js';

// NetCDF, HDF5 and Zarr are one `Format`, so that a change from one to another keeps every variable and attribute.

/** The input, which the output is a changed copy of. */
interface Source {
  files: readonly InputFile[];
  format: FormatName;
  maxBytes: number;
}

interface Details extends Source {
  variable: string;
  others: string[];
}

const CONTAINERS = {
  classic: () => import('./classic/index.js'),
  hdf5: () => import('./hdf5/index.js'),
  zarr: () => import('./zarr/index.js'),
} satisfies Record<string, () => Promise<{ open: Open }>>;

/** Each part of a path, by NetCDF's rules. None can then be `..` or the name of a Zarr file. */
const VALID_NAME = /^[\p{L}\d_][^\p{Cc}\\]*(?<!\s|^zarr\.json)$/u;

function containerOf({ files: [{ bytes }], format }: Source): keyof typeof CONTAINERS {
  if (format === 'zarr') return 'zarr';
  const at = (offset: number): string => decodeLatin1(bytes.subarray(offset, offset + 4));
  if (at(0).startsWith('CDF')) return 'classic';
  // HDF5 may follow a block of another program's, of 512 bytes or any double of that.
  for (let offset = 0; offset < bytes.length; offset = 2 * offset || 512) if (at(offset) === '\x89HDF') return 'hdf5';
  if (at(0) === '\x0e\x03\x13\x01') throw unsupported('This is HDF4. Convert it first, with h4toh5 or gdal_translate.');
  throw malformed('This is neither NetCDF nor HDF5.');
}

async function withGrid<Result>(source: Source, step: (grid: OpenGrid) => Result | Promise<Result>): Promise<Result> {
  const { open } = await CONTAINERS[containerOf(source)]();
  const grid = await open(source.files, source.maxBytes);
  try {
    return await step(grid);
  } finally {
    grid.close?.();
  }
}

function checkName(path: string): void {
  if (path.split('/').every((part) => VALID_NAME.test(part))) return;
  throw new DtnnError('INVALID_OPTION', `"${path}" cannot name a variable here: start with a letter, a digit or _.`);
}

/** A new NetCDF file is NetCDF-4. */
async function create(grid: Grid, format: FormatName): Promise<Written> {
  if (format !== 'zarr') return (await import('./hdf5/create.js')).create(grid);
  // These names become those of files.
  for (const path of [...grid.groups.keys(), ...grid.arrays.map(({ name }) => name)].filter(Boolean)) checkName(path);
  return (await import('./zarr/index.js')).create(grid);
}

/** Whether the input's own kind of file is one of the format that is asked for. */
function isAlready(format: FormatName, source: Source, { arrays }: Grid): boolean {
  const container = containerOf(source);
  if (container !== 'hdf5') return format === (container === 'zarr' ? 'zarr' : 'netcdf');
  const isNetcdf = source.format === 'netcdf' || arrays.some(({ hasDefaultFill }) => hasDefaultFill);
  return format === 'hdf5' || (format === 'netcdf' && isNetcdf);
}

export const format: Format<Details> = {
  dtypes: DATA_TYPES,
  gaps: 'nodata',
  carries: ['place', 'scaling', 'bands'],

  variables: (files, { format, maxBytes }) => withGrid({ files, format, maxBytes }, variablesOf),

  read(files, { format, maxBytes, variable: wanted }) {
    const source = { files, format, maxBytes };
    return withGrid(source, async (grid) => {
      const contents = await readGrid(grid, wanted);
      const { variable } = contents;
      const others = grid.arrays.map(({ name }) => name).filter((name) => name !== variable);
      return { ...contents, details: { ...source, variable, others } };
    });
  },

  plan({ name, variable = DEFAULT_VARIABLE, details }) {
    if (variable !== details?.variable) checkName(variable);
    checkNameIsFree(variable, details?.others ?? []);
    return [name];
  },

  write(tensor, target) {
    const { details, format, variable } = target;
    if (!details) return create(gridOfTensor(tensor, target), format);
    return withGrid(details, async (grid) => {
      const [array] = grid.arrays.filter(({ name }) => name === details.variable);
      const replacement = await repack(tensor, target, array);
      const isCopy = variable === array.name && isAlready(format, details, grid);
      const copy = isCopy ? await grid.withReplaced(array, replacement) : undefined;
      if (isCopy && !copy)
        target.note(`A new file was made to hold ${target.dtype}, with its own chunks and compression.`);
      return copy ?? create(gridWith(grid, array, replacement, target), format);
    });
  },
};

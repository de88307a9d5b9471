import type { FormatName } from '../../dataset.js';
import type { Format, InputFile, Written } from '../../format.js';
import { DATA_TYPES } from '../../support/dtypes.js';
import { inMemory } from '../../support/open-file.js';
import { checkNameIsFree, DEFAULT_VARIABLE } from '../../support/variables.js';
import { gridOfTensor } from './build.js';
import { repack } from './cf/repacking.js';
import type { Grid, OpenGrid } from './container.js';
import { checkName, checkNames, containerOf, openGrid } from './containers.js';
import { gridWith, withFillsDeclared } from './copy.js';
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

async function withGrid<Result>(source: Source, step: (grid: OpenGrid) => Result | Promise<Result>): Promise<Result> {
  const grid = await openGrid(source.files.map(inMemory), source.format, source.maxBytes);
  try {
    return await step(grid);
  } finally {
    grid.close?.();
  }
}

/** A new NetCDF file is NetCDF-4. */
async function create(grid: Grid, format: FormatName): Promise<Written> {
  if (format !== 'zarr') return (await import('./hdf5/create.js')).create(grid);
  checkNames(grid);
  return (await import('./zarr/index.js')).create(grid);
}

/** Whether the input's own kind of file is one of the format that is asked for. */
function isAlready(format: FormatName, source: Source, { arrays }: Grid): boolean {
  const container = containerOf(inMemory(source.files[0]), source.format);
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
      const replacement = { ...(await repack(tensor, target, array)), history: target.history };
      const isCopy = variable === array.name && isAlready(format, details, grid);
      const copy = isCopy ? await grid.withReplaced(array, replacement) : undefined;
      if (isCopy && !copy)
        target.note(`A new file was made to hold ${target.dtype}, with its own chunks and compression.`);
      return copy ?? create(await withFillsDeclared(gridWith(grid, array, replacement, target)), format);
    });
  },
};

import type { Stored } from '../stored-files.js';
import { generate } from '../support.js';

const reals = (...shape: number[]) => generate(shape, (i) => (i === 7 ? NaN : i / 4 - 3));
const integers = (...shape: number[]) => generate(shape, (i) => (i === 7 ? NaN : 300 * i));

/** What the release was given for each file in stored/. */
export const STORED: Stored[] = [
  { name: 'grid.nc', format: 'netcdf', tensor: reals(3, 4, 5), dtype: 'float32', variable: 'sst' },
  { name: 'marked.nc', format: 'netcdf', tensor: integers(3, 4), dtype: 'int16', missing: -9999, variable: 'depth' },
  { name: 'grid.h5', format: 'hdf5', tensor: reals(3, 4, 5), dtype: 'float64', variable: 'cube' },
  { name: 'grid.zarr', format: 'zarr', tensor: reals(3, 4, 5), dtype: 'float32', variable: 'cube' },
  { name: 'matrix.xlsx', format: 'xlsx', tensor: reals(3, 4) },
  { name: 'ijk.xlsx', format: 'xlsx', tensor: reals(3, 4, 5) },
];

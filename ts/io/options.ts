import type { Dataset, DataType, FormatName } from './dataset.js';
import type { TableReadOptions } from './table/options.js';

export interface ReadOptions extends TableReadOptions {
  /** By default it is told from the content, then from the name. */
  format?: FormatName;
  /** The array to take from a file of named arrays. By default, the only one that could be meant. */
  variable?: string;
  /** Several arrays of one shape, in place of `variable`. They lie along a last axis, and are written back each as it was. */
  variables?: readonly string[];
  /** The most bytes that a file may unpack to. Default 4 GiB. */
  maxBytes?: number;
}

export interface WriteOptions {
  /** The name of the file, or of the folder for frames. Default `output` with the format's extension. */
  name?: string;
  /** By default it is told from `name`, then from `like`. */
  format?: FormatName;
  /** The dataset, of the same shape, whose type, header, labels and other variables are kept. */
  like?: Dataset;
  /** By default that of `like`, or else of the tensor. Integers are rounded and clamped. */
  dtype?: DataType;
  /** For the bounds of an interval: where the file has only integers or a column's decimals, round this way. */
  rounding?: 'down' | 'up';
  /** The value to store in place of NaN. Formats that can declare it as "no data" do. */
  missing?: number;
  /** The array's name in a file of named arrays. By default that of `like`, or else `data`. */
  variable?: string;
  /** A line to add to the `history` attribute of a NetCDF, HDF5 or Zarr output. Other formats have none. */
  history?: string;
  /** Told of whatever the file cannot keep, such as values that were clamped. */
  onNote?: (note: string) => void;
}

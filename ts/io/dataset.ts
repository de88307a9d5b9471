import type { Hints } from '../base/hints.js';
import type { NumericArray, Tensor } from '../base/tensor.js';

export type FormatName =
  | 'npy'
  | 'npz'
  | 'mat'
  | 'nifti'
  | 'envi'
  | 'tiff'
  | 'png'
  | 'jpeg'
  | 'webp'
  | 'y4m'
  | 'netcdf'
  | 'zarr'
  | 'hdf5'
  | 'csv'
  | 'tsv'
  | 'xlsx'
  | 'parquet'
  | 'json';

/** The type of the entries in a file, by NumPy's names. */
export type DataType =
  | 'bool'
  | 'int8'
  | 'uint8'
  | 'int16'
  | 'uint16'
  | 'int32'
  | 'uint32'
  | 'int64'
  | 'uint64'
  | 'float16'
  | 'float32'
  | 'float64';

/** A file in memory. The name may have folders in it. */
export interface NamedBytes {
  name: string;
  bytes: Uint8Array | ArrayBuffer;
}

/** A file to save. */
export interface OutputFile extends NamedBytes {
  /** The content in pieces, as `new Blob()` and `fs.promises.writeFile()` take it. They may share the tensor's memory. */
  readonly chunks: Uint8Array<ArrayBuffer>[];
  /** The content in one piece, joined on first use. */
  readonly bytes: Uint8Array<ArrayBuffer>;
}

export interface Axis {
  /** `height`, `width`, `frame`, `band`, `channel`, `x`, `y`, `z`, `time`, or the file's own name for it. */
  name: string;
  /** One for each index, where the file has them: wavelengths, file names, sensors, dates. */
  labels?: string[];
}

/** Where the indices of an axis lead. */
export interface Direction {
  /** On the screen, on a map, or in a scanned body, whose own left and right these then are. */
  towards:
    | 'left'
    | 'right'
    | 'up'
    | 'down'
    | 'west'
    | 'east'
    | 'north'
    | 'south'
    | 'posterior'
    | 'anterior'
    | 'inferior'
    | 'superior';
  /** The distance between neighbours, in a unit that the axes share. */
  step: number;
}

/** One of the named arrays of a file. In a group or a struct its name is a path: `run/cube`, `scan.data`. */
export interface Variable {
  name: string;
  shape: number[];
  /** A `DataType`, or what else it holds, such as `complex`, `char` or `struct`. */
  type: string;
}

/**
 * What a file holds: a row-major tensor that `complete()` takes as it is. Every gap that the file marks is NaN, so
 * integers come as floats where there are gaps. `data` may share the memory of the bytes that were read.
 * It is plain data, which survives `postMessage`.
 */
export interface Dataset extends Tensor<NumericArray> {
  format: FormatName;
  /** The type in the file, which may differ from that of `data`. */
  dtype: DataType;
  /** The value that the file declares to mean "no data". */
  nodata?: number;
  /** Of the values, as the file spells it, such as `K` or `degree_Celsius`. */
  unit?: string;
  /** One for each axis, where the format gives them a meaning. */
  axes?: Axis[];
  /** One for each axis of a turned photo, a map or a scan, to show it the right way round. `data` is as stored. */
  directions?: (Direction | null)[];
  /** What the file says about its axes, for `complete()`. */
  hints?: Hints;
  /** The variable that was read, and all those in the file. */
  variable?: string;
  variables?: Variable[];
  /** What the user should know about how the file was read. */
  notes: string[];
  /** What `write` needs to give the same kind of file back. Its content is private. */
  metadata: unknown;
}

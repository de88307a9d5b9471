import type { NumericArray, Tensor } from '../base/tensor.js';
import type { Axis, Dataset, DataType, FormatName, Variable } from './dataset.js';
import type { ReadOptions, WriteOptions } from './options.js';
import type { Appearance } from './support/appearance.js';
import type { Raster, Scaling } from './support/raster.js';
import type { SidecarKind } from './support/sidecar-names.js';

export type { Scaling };

export interface InputFile {
  name: string;
  /** A plain Uint8Array, never a Node Buffer: `slice` copies. It belongs to the caller and is not changed. */
  bytes: Uint8Array;
  /** Those that were given with it. */
  sidecars?: Partial<Record<SidecarKind, InputFile>>;
}

/** The caller's options, with the format that was chosen and the default limit. */
export type ReadSettings = ReadOptions & { format: FormatName; maxBytes: number };

/** The codes of a video's samples. Without `fullRange`, 8-bit luma runs from 16 to 235. */
export interface Levels {
  bits: number;
  fullRange: boolean;
  /** Of Y, Cb and Cr, as ffprobe names it. */
  matrix?: string;
}

/** What a file says about its data in terms that other formats may have too. */
export interface Properties {
  raster?: Raster;
  appearance?: Appearance;
  /** From a voxel's three indices, and 1, to its centre in the scanner: three rows of four. */
  affine?: readonly (readonly number[])[];
  /** For a stack of files with dates in their names: that of each, in seconds since 1970. They rise. */
  dates?: readonly number[];
}

/** The parts of `Properties` whose loss gets a note: a grid's place, its scalings, its wavelengths, Exif's turn. */
export type Property = 'place' | 'scaling' | 'bands' | 'orientation';

/** What a reader finds. `read` applies `scaling`, and turns `nodata` and what `mask` hides into NaN. */
export interface Contents<Details = unknown> extends Omit<Dataset, 'format' | 'notes' | 'metadata'>, Properties {
  scaling?: Scaling;
  levels?: Levels;
  /** Over the leading axes; 0 is a gap. */
  mask?: Tensor<Uint8Array>;
  notes?: string[];
  /** Plain data for the writer. It must not share a buffer with `data`, which `complete()` may detach. */
  details?: Details;
}

/** `Dataset.metadata`. */
export interface Metadata extends Properties {
  details?: unknown;
  scaling?: Scaling;
  levels?: Levels;
  /** The file's own entries, kept where float64 values cannot give them back. */
  stored?: NumericArray;
  /** For several variables that were read as one tensor: each without its entries, along the last axis. */
  stacked?: readonly Dataset[];
}

/** What is known of an output before its values are. */
export interface Destination<Details = unknown> {
  name: string;
  /** Whether `name` ends in the extension of any format. If not, it may be a folder's. */
  hasKnownExtension: boolean;
  format: FormatName;
  /** The format's usual extension, for files that it names itself. */
  extension: string;
  shape: readonly number[];
  /** The type that is likely, if any is known. */
  dtype?: DataType;
  /** From `like`, whatever its format. */
  axes?: Axis[];
  raster?: Raster;
  appearance?: Appearance;
  dates?: Properties['dates'];
  /** For each frame, from 0 to 1. */
  opacities?: readonly (Float32Array | undefined)[];
  variable?: string;
  /** From `like`, if this same `Format` read it. */
  details?: Details;
}

/** An output with its encoding settled. `store` in support/store.ts turns a tensor into such entries. */
export interface Target<Details = unknown> extends Destination<Details>, Pick<Metadata, 'scaling' | 'stored'> {
  dtype: DataType;
  /** The value that stands for a gap. */
  nodata?: number;
  /** No entry but a gap may take `nodata`: an estimate that does is moved off it. */
  reservesNodata?: boolean;
  /** Whether `like` has another type, so that its packing and its valid range do not apply. */
  isNewType?: boolean;
  /** Whether the entries are yes or no, and so not what the file of `like` measures. */
  holdsMarks?: boolean;
  history?: string;
  /** By default to the nearest. */
  rounding?: WriteOptions['rounding'];
  note: (note: string) => void;
}

/** The content of one file, in pieces. */
export type Chunks = Uint8Array[];

/** The files of an output: in the order of `plan`, or by their paths in the one folder that `plan` names. */
export type Written = Chunks[] | Map<string, Chunks>;

/** A file format. It throws `DtnnError`, and calls a library that decodes through `decoding` of support/refusals.ts. */
export interface Format<Details = unknown> {
  /** The types that it can store. */
  dtypes: readonly DataType[];
  /** How it keeps a gap: only as a float's NaN, as a declared value, or by its `own` means (alpha, an empty cell). */
  gaps: 'nan' | 'nodata' | 'own';
  /** Whether it can mark the gaps of this data by its own means, where `gaps` says that it cannot always. */
  marksGaps?(data: NumericArray, destination: Destination<Details>): boolean;
  /** What three colour channels mean, in a format of pictures. */
  colours?: 'rgb' | 'ycbcr';
  /** What it stores of the `raster` and `appearance` of another format. */
  carries?: readonly Property[];
  /** Whether its first two axes must be a grid's rows and columns. Another format's grid is transposed to suit. */
  rowsFirst?: boolean;
  /** There is one file, unless the format's entry in the registry says `several`. A header comes before all that may be its data. */
  read(files: readonly InputFile[], settings: ReadSettings): Contents<Details> | Promise<Contents<Details>>;
  /** For a format of named arrays. */
  variables?(files: readonly InputFile[], settings: ReadSettings): Variable[] | Promise<Variable[]>;
  /** Refuses what it cannot write, and names the files. By default any shape goes into the one file that was named. */
  plan?(destination: Destination<Details>): string[];
  /** The tensor is in the data's units, of any type, and may hold NaN. */
  write(tensor: Tensor<NumericArray>, target: Target<Details>): Written | Promise<Written>;
}

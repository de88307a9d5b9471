import type { Block, Region } from '../../base/regions.js';
import type { NumericArray } from '../../base/tensor.js';
import type { Dataset } from '../dataset.js';
import type { ReadOptions, WriteOptions } from '../options.js';

export interface OpenOptions extends Pick<ReadOptions, 'format' | 'variable'> {
  /** A value that marks gaps besides those that the file declares, or several. */
  missing?: number | readonly number[];
  /** Told of what happens to the values as a sink stores them. */
  onNote?: (note: string) => void;
}

/** A dataset whose entries stay in their file until a region of them is asked for. */
export interface StoredArray extends Omit<Dataset, 'data'> {
  /** Row-major and in real units, with NaN in the gaps. Integers come as floats where there are any. */
  read(region: Region): Promise<NumericArray>;
  close(): void;
}

export type SinkOptions = Pick<WriteOptions, 'history'>;

export interface ArraySink {
  /** Stores a region in the array's own type and packing. */
  write(region: Block & { changed?: boolean }): Promise<void>;
  /** Until this has been called, the output is not whole. */
  finish(): Promise<void>;
}

/** Where the files of a store go, by their paths from its root. */
export interface ZarrTarget {
  set(key: string, bytes: Uint8Array): void | Promise<void>;
}

/** Its `finish` writes all that is not a chunk of the array, and the metadata last: until then, no program opens it. */
export interface ZarrSink extends ArraySink {
  /** A region that is written must be made of whole chunks of this shape. */
  chunks: number[];
  /** The files that hold a region. */
  keysOf(region: Region): string[];
}

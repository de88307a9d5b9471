import type { NumericArray, Tensor } from '../base/tensor.js';
import type {
  Dataset,
  NamedBytes,
  OpenOptions,
  ReadOptions,
  SinkOptions,
  StoredArray,
  WriteOptions,
  Y4mFrame,
} from '../io/index.js';
import type { RegionOptions } from '../pipeline/regions/types.js';
import type { Report } from '../pipeline/result.js';

export interface WorkspaceOptions {
  /** Allows an output to replace a file that this workspace has read. Any other file is replaced without asking. */
  overwrite?: boolean;
  /** Told of what an output cannot keep. Notes on an input are in its dataset. */
  onNote?: (note: string) => void;
  /** Told of damage in a video, and of old files that lie in an output's way. */
  onWarning?: (warning: string) => void;
}

/** The path takes the place of `name`. */
export type SaveOptions = Omit<WriteOptions, 'name'>;

/** Content for a place that was reserved. Nothing is written until it is given to `save`. */
export interface Output {
  readonly path: string;
}

/** Each piece is written before the next is asked for. */
export type ByteChunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** A video that is read a frame at a time, once. */
export interface Video {
  readonly name: string;
  /** Of one frame: height, width and channels. */
  readonly shape: readonly number[];
  /** Unless it comes down a pipe, or its file does not tell. */
  readonly frameCount?: number;
  /** Such a video, as a GIF is, can only be read whole. */
  readonly isRgb: boolean;
  /** Whether it has so many frames. Without a `frameCount` they are read ahead, and kept in memory. */
  hasFrames(count: number): Promise<boolean>;
  frames(): AsyncGenerator<Y4mFrame, void, undefined>;
}

export interface VideoOptions {
  /** The video whose sound, times and tags are kept. */
  like?: Video;
  /** Writes Y4M whatever the path's extension. */
  format?: 'y4m';
}

/** One of `count` jobs that make one store, numbered from 1. */
export interface Shard {
  number: number;
  count: number;
}

export interface ArrayOptions extends RegionOptions, SinkOptions {
  /** Of the output: `zarr`, or that of the array. By default it is told from the path, then from the array. */
  format?: WriteOptions['format'];
  /** Writes only this share of a Zarr store, and skips what is done already. */
  shard?: Shard;
}

/** The files of one piece of work. A path may be `-`, for standard input or output. */
export interface Workspace {
  /** Reads a file with its companions, a Zarr store, a folder of frames or a video; or what `load` gave for one. */
  read(source: string | readonly NamedBytes[], options?: ReadOptions): Promise<Dataset>;
  /** The same files as bytes, for the functions of `dtnn/io`. A video comes decoded, as Y4M or PNG frames. */
  load(path: string): Promise<NamedBytes[]>;
  /** Saves a tensor, whole or not at all. A video that is `like` one that was read keeps its sound. */
  write(path: string, tensor: Tensor<NumericArray>, options?: SaveOptions): Promise<void>;

  /** Refuses what is wrong with an output's path, format or shape before its values exist. Gives its encoder. */
  reserve(
    path: string,
    shape: readonly number[],
    options?: SaveOptions,
  ): Promise<(tensor: Tensor<NumericArray>) => Promise<Output[]>>;
  /** The same for a file of any content. */
  reserveBytes(path: string): Promise<(chunks: ByteChunks) => Output>;
  /** Saves all of the outputs, or none. */
  save(outputs: readonly Output[]): Promise<void>;

  /** Opens a .npy, NetCDF or HDF5 file or a Zarr store of any size, and reads only its metadata. */
  openArray(path: string, options?: OpenOptions): Promise<StoredArray>;
  /** Runs `completeRegions` on an array that was opened here, into a Zarr store or a copy of its own file. */
  completeArray(array: StoredArray, path: string, options?: ArrayOptions): Promise<Report>;

  /** Opens Y4M, or a video that ffmpeg reads. It gives nothing for other data, which can still be read whole. */
  openVideo(path: string): Promise<Video | undefined>;
  /** Saves frames as they come, as Y4M or through ffmpeg. */
  writeVideo(path: string, frames: AsyncIterable<Y4mFrame> | Iterable<Y4mFrame>, options?: VideoOptions): Promise<void>;

  /** Closes the arrays, videos and pipes that are still open. */
  close(): void;
}

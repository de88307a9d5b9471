import type { Block, Region } from '../../../base/regions.js';
import type { NumericArray } from '../../../base/tensor.js';
import type { DataType, Variable } from '../../dataset.js';
import type { Written } from '../../format.js';
import type { OpenFile } from '../../support/open-file.js';
import type { Attributes } from './attributes.js';
import type { Storage } from './zarr/storage.js';

// NetCDF, HDF5 and Zarr hold the same thing, here called a grid: groups of arrays, with attributes and named dimensions.
// A container knows how its files store one, and nothing of what the attributes mean. That is left to cf/.

/** An array's metadata. Its entries are not touched until they are asked for. */
export interface GridArray extends Variable {
  /** One name for each axis, where the file has them. */
  dimensions?: readonly string[];
  attributes: Attributes;
  /** Whether entries that were never written hold NetCDF's default for their type. */
  hasDefaultFill?: boolean;
  /** The same for all the names that links give one array. */
  identity?: string;
  /** The stored entries of a region, row-major and in memory of their own. `type` must be a `DataType`. */
  read(region: Region): NumericArray | Promise<NumericArray>;
}

export interface Grid {
  /** The attributes of each group, by its path, parents first. The root's path is empty. */
  groups: ReadonlyMap<string, Attributes>;
  /** An array's name is its path from the root, such as `run/cube`. */
  arrays: readonly GridArray[];
}

/** A new content for an array, of the same shape. */
export interface Replacement {
  dtype: DataType;
  /** All of them. Those that have not changed are the same objects as in the array. */
  attributes: Attributes;
  /** As they are to be stored. */
  entries: NumericArray;
  /** A line to add to the file's history. */
  history?: string;
}

/** A Zarr store that is all known but for the chunks of one array. */
export interface StorePlan {
  /** The array's path in the store. */
  folder: string;
  storage: Storage;
  /** The file of a chunk as it was, if the store is a copy. */
  original?: (key: string) => Uint8Array | undefined;
  /** The metadata comes last. */
  otherFiles(): Iterable<[key: string, bytes: Uint8Array]> | AsyncIterable<[key: string, bytes: Uint8Array]>;
}

export interface OpenGrid extends Grid {
  /** A copy of the files with one array replaced, or nothing if this kind of file cannot take the change. */
  withReplaced(array: GridArray, replacement: Replacement): Written | undefined | Promise<Written | undefined>;
  /** Changes entries where they lie, in a single file that can be written to. They are whole once it is closed. */
  overwrite?(array: GridArray, block: Block): void;
  /** Adds a line to the history of such a file, after which it can only be closed. */
  addHistory?(line: string): void;
  /** For a Zarr store: a copy of it, in which one array's chunks are new. */
  planCopy?(array: GridArray, history?: string): StorePlan | undefined;
  close?(): void;
}

/** Reads the metadata alone. No read of entries will take more than `maxBytes`. */
export type Open = (files: readonly OpenFile[], maxBytes: number) => OpenGrid | Promise<OpenGrid>;

/** The path of the group that holds an array or a group. */
export function parentOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 0));
}

export function leafOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function pathIn(group: string, name: string): string {
  return group && name ? `${group}/${name}` : group || name;
}

/** The groups around a path, from the nearest to the root. */
export function ancestorsOf(path: string): string[] {
  return path ? [parentOf(path), ...ancestorsOf(parentOf(path))] : [];
}

/** Whether two arrays are one, perhaps under two names. */
export function isSameArray(first: GridArray, second: GridArray): boolean {
  return first === second || (first.identity !== undefined && first.identity === second.identity);
}

/** The array that another one means by a name: in its own group, or else in the nearest around it. */
export function lookUp({ arrays }: Grid, from: GridArray, name: string): GridArray | undefined {
  const paths = name.startsWith('/') ? [name.slice(1)] : ancestorsOf(from.name).map((group) => pathIn(group, name));
  return paths.flatMap((path) => arrays.filter((array) => array.name === path)).at(0);
}

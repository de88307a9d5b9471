import type { DataType } from '../../../dataset.js';
import type { JsonObject } from './json.js';

/** A codec, in the terms of version 3. */
export interface CodecSpec {
  name: string;
  configuration: JsonObject;
}

/** How an array of numbers is stored, whatever the version. */
export interface Storage {
  dtype: DataType;
  chunk: number[];
  codecs: CodecSpec[];
  /** What an absent chunk holds. */
  fill: number | bigint;
  /** The name of a chunk's file, in the array's folder. */
  keyOf: (index: readonly number[]) => string;
}

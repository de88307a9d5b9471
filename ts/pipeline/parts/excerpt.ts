// An excerpt is the part of a large tensor that is in memory. It keeps its own type and layout: only the regions
// around its gaps become floats.
import type { FloatArrayType } from '../../base/allocate.js';
import type { Block, Region } from '../../base/regions.js';
import type { FloatArray, NumericArray } from '../../base/tensor.js';
import { typeName } from '../../base/type-name.js';
import type { Run } from '../run.js';
import type { Gaps } from './parts.js';

export type Numbers = Exclude<NumericArray, BigInt64Array | BigUint64Array>;

export interface Excerpt extends Gaps {
  /** What it holds of the tensor. */
  bounds: Region;
  /** Along each axis, how many of the tensor's entries one of its own stands for, as a sample of chroma does. */
  grain?: readonly number[];
  /** Row-major, with NaN in the gaps. */
  read(region: Region, run: Run): Promise<FloatArray>;
  /** 1 for each of them that is to stay. Absent if none is. */
  readExcluded?: (region: Region, run: Run) => Promise<Uint8Array>;
  /** The entries as the excerpt before has filled them, and NaN where it has not. Absent if excerpts share none. */
  readEarlier?(region: Region, run: Run): Promise<FloatArray>;
  /** What it answers for of a region, if the next excerpt finishes the rest. */
  ownPartOf?(region: Region): Region;
  /** Takes the entries of `core` from a completed region. */
  write(completed: Block<FloatArray>, core: Region, run: Run): Promise<void>;
}

export function isFloatArray(data: NumericArray): data is FloatArray {
  return typeName(data).startsWith('Float');
}

/** The narrower float that holds every value of an array's type. */
export function floatTypeFor(data: NumericArray): FloatArrayType {
  return data.BYTES_PER_ELEMENT <= 2 || typeName(data) === 'Float32Array' ? Float32Array : Float64Array;
}

/** Turns an estimate into the nearest value that an array can hold. */
export function rounding(data: NumericArray, bits = 8 * data.BYTES_PER_ELEMENT): (value: number) => number {
  if (isFloatArray(data)) return (value) => value;
  const [low, high] = typeName(data).startsWith('Int') ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1] : [0, 2 ** bits - 1];
  return (value) => Math.min(Math.max(Math.round(value), low), high);
}

/** The values that mark gaps in an array, as it would hold them. */
export function markersFor(data: NumericArray, missing: number | readonly number[] = []): number[] {
  return [missing].flat().map((value) => (typeName(data) === 'Float32Array' ? Math.fround(value) : value));
}

import type { NumericArray } from '../../base/tensor.js';
import { dtypeOf, isBigIntArray, isFloat } from './dtypes.js';

export type NumberArray = Exclude<NumericArray, BigInt64Array | BigUint64Array>;

/** The entries as numbers. Only 64-bit integers are copied. */
export function numbersOf(data: NumericArray): NumberArray {
  return isBigIntArray(data) ? new Float64Array(data.length).map((_, i) => Number(data[i])) : data;
}

export function hasNaN(data: NumericArray): boolean {
  if (!isFloat(dtypeOf(data))) return false;
  for (let i = 0; i < data.length; i++) if (data[i] !== data[i]) return true;
  return false;
}

/** The least and the greatest finite entry, or null if there is none. */
export function finiteRange(data: NumericArray): [number, number] | null {
  const values = numbersOf(data);
  let [min, max] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < min && value > -Infinity) min = value;
    if (value > max && value < Infinity) max = value;
  }
  return min <= max ? [min, max] : null;
}

/** An even sample of the values above a floor, or all of them where they are rare. */
export function sampleAbove(values: NumberArray, floor: number, step = 1 + 2 * (values.length >>> 15)): number[] {
  const sample: number[] = [];
  for (let i = 0; i < values.length; i += step) if (values[i] > floor) sample.push(values[i]);
  return sample.length < 100 && step > 1 ? sampleAbove(values, floor, 1) : sample;
}

export function lowerMedian(values: readonly number[]): number | undefined {
  return new Float64Array(values).sort().at((values.length - 1) >> 1);
}

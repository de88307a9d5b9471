import type { NumericArray } from '../../../../base/tensor.js';
import type { DataType } from '../../../dataset.js';
import { bytesOf } from '../../../support/bytes.js';
import { decodeEntries, dtypeOf, isBigIntArray, isFloat, traits } from '../../../support/dtypes.js';
import { fromFloat16, toFloat16 } from '../../../support/float16.js';
import type { Scaling } from '../../../support/raster.js';
import { malformed } from '../../../support/refusals.js';
import { numbersIn, textIn } from '../attributes.js';
import type { GridArray } from '../container.js';

/** What the stored entries of an array mean, by the CF conventions. It follows from the metadata alone. */
export interface Packing {
  /** The file's type, or its twin of the other sign where `_Unsigned` says so. */
  dtype: DataType;
  scaling?: Scaling;
  /** The stored values that mark gaps, besides NaN. */
  markers: number[];
  /** The stored values beyond these are gaps too. */
  valid: readonly [min: number, max: number];
  /** The stored value to write for a new gap, if the array has one. A bigint where a number would round it. */
  gap?: number | bigint;
}

/** The attributes that `Packing` is read from. */
// prettier-ignore
export const PACKING_ATTRIBUTES = [
  '_FillValue', 'missing_value', 'valid_range', 'valid_min', 'valid_max', 'scale_factor', 'add_offset', '_Unsigned',
];

/** What NetCDF leaves in entries that were never written. Bytes have too few values to spare one. */
// prettier-ignore
const DEFAULT_FILLS: Partial<Record<string, number | bigint>> = {
  int16: -32767, uint16: 65535, int32: -2147483647, uint32: 4294967295, int64: 2n - 2n ** 63n, uint64: 2n ** 64n - 2n,
  float32: 15 * 2 ** 119, float64: 15 * 2 ** 119,
};

/** The stored value of entries that were never written, if it marks gaps though no attribute says so. */
export function impliedFill({ type, attributes, hasDefaultFill }: GridArray): number | bigint | undefined {
  return hasDefaultFill && !attributes.has('_FillValue') ? DEFAULT_FILLS[type] : undefined;
}

function scalingOf({ name, attributes }: GridArray): Scaling | undefined {
  const number = (key: string, absent: number): number => {
    const numbers = attributes.has(key) ? numbersIn(attributes, key) : [absent];
    if (numbers.length === 1 && Number.isFinite(numbers[0])) return numbers[0];
    throw malformed(`The ${key} of ${name} is not one finite number.`);
  };
  const [slope, intercept] = [number('scale_factor', 1), number('add_offset', 0)];
  if (!slope) throw malformed(`The scale_factor of ${name} is 0.`);
  return slope === 1 && intercept === 0 ? undefined : { slope, intercept };
}

/** An attribute's number as an entry of the array would hold it. */
function asStored(value: number, dtype: DataType, isTwin: boolean): number {
  if (dtype === 'float32') return Math.fround(value);
  if (dtype === 'float16') return fromFloat16(toFloat16(value));
  const { min, max } = traits[dtype];
  const span = max - min + 1;
  return !isTwin || !Number.isFinite(value) ? value : value < min ? value + span : value > max ? value - span : value;
}

/** `_Unsigned` gives integers the other sign, since classic NetCDF has only signed bytes and OPeNDAP only unsigned. */
function dtypeOfArray({ type, attributes }: GridArray): DataType {
  const unsigned = textIn(attributes, '_Unsigned')?.toLowerCase();
  if (unsigned === 'true') return type.replace(/^int/, 'uint') as DataType;
  return (unsigned === 'false' ? type.replace(/^uint/, 'int') : type) as DataType;
}

/**
 * CF wants a valid range in stored units. Older files give that of packed integers in real units, as floats. Floats are
 * in stored units after all if they are whole, and as real values would lie far beyond all that the type can hold.
 */
function validRange(array: GridArray, stored: (value: number) => number, scaling?: Scaling): [number, number] {
  const { attributes } = array;
  const pair = numbersIn(attributes, 'valid_range');
  const names = pair.length === 2 ? ['valid_range'] : ['valid_min', 'valid_max'];
  const [min = -Infinity, max = Infinity] =
    pair.length === 2 ? pair : names.map((name) => numbersIn(attributes, name).at(0));
  const isInFloats = names
    .map((name) => attributes.get(name))
    .some((value) => ArrayBuffer.isView(value) && isFloat(dtypeOf(value)));
  if (!scaling || isFloat(array.type as DataType) || !isInFloats) return [stored(min), stored(max)];
  const ends = [min, max].map((end) => Math.round((end - scaling.intercept) / scaling.slope));
  const type = traits[dtypeOfArray(array)];
  const isFarBeyond = (end: number): boolean => Math.max(type.min - end, end - type.max) > 2 * (type.max - type.min);
  const fits = (end: number): boolean => Number.isInteger(end) && end >= type.min && end <= type.max;
  if ([min, max].filter(Number.isFinite).every(fits) && ends.filter(Number.isFinite).some(isFarBeyond))
    return [min, max];
  return scaling.slope > 0 ? [ends[0], ends[1]] : [ends[1], ends[0]];
}

export function packingOf(array: GridArray): Packing {
  const { attributes } = array;
  const dtype = dtypeOfArray(array);
  const isTwin = dtype !== array.type;
  const { min, max } = traits[dtype];
  const stored = (value: number): number => asStored(value, dtype, isTwin);
  const scaling = scalingOf(array);
  const range = validRange(array, stored, scaling);
  const valid = range[0] <= range[1] ? range : ([-Infinity, Infinity] as const);

  const exactly = (name: string): (number | bigint)[] => {
    const value = attributes.get(name);
    const isExact = ArrayBuffer.isView(value) && isBigIntArray(value) && dtypeOf(value) === dtype;
    return isExact ? [...value] : numbersIn(attributes, name).map(stored);
  };
  const fits = (value: number | bigint): boolean =>
    isFloat(dtype) || typeof value === 'bigint' || (Number.isInteger(value) && value >= min && value <= max);
  const declared = [...exactly('_FillValue'), ...exactly('missing_value')].filter(fits);
  const unwritten = isTwin ? undefined : impliedFill(array);
  const invalid = isFloat(dtype) ? undefined : [min, max].find((end) => end < valid[0] || end > valid[1]);
  const markers = [...declared.map(Number), ...(unwritten === undefined ? [] : [Number(unwritten)])];
  return {
    dtype,
    scaling,
    markers: [...new Set(markers)].filter((marker) => !Number.isNaN(marker)),
    valid,
    gap: declared.at(0) ?? invalid,
  };
}

/** Whether any gap can be other than NaN. */
export function marksGaps({ markers, valid }: Packing): boolean {
  return markers.length > 0 || valid.some(Number.isFinite);
}

export function isGap(stored: number, { markers, valid }: Packing): boolean {
  if (!(stored >= valid[0] && stored <= valid[1])) return true;
  for (let i = 0; i < markers.length; i++) if (stored === markers[i]) return true;
  return false;
}

/** The same bits, as the signed or unsigned twin of their type. */
export function reinterpret(entries: NumericArray, from: string, to: string): NumericArray {
  return from === to ? entries : decodeEntries(bytesOf(entries), to as DataType);
}

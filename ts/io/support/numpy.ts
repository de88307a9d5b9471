import type { DataType } from '../dataset.js';
import { dtypeWithCode, traits } from './dtypes.js';

// NumPy's codes for types, such as `<f4`, which .npy and Zarr 2 both use.

// prettier-ignore
const CODES: Record<DataType, string> = {
  bool: 'b1', int8: 'i1', uint8: 'u1', int16: 'i2', uint16: 'u2', int32: 'i4', uint32: 'u4', int64: 'i8', uint64: 'u8',
  float16: 'f2', float32: 'f4', float64: 'f8',
};

// prettier-ignore
const OTHER_KINDS: Partial<Record<string, string>> = {
  c: 'complex', f: 'long double', O: 'object', U: 'string', S: 'string', M: 'datetime', m: 'timedelta',
};

/** A `DataType`, or what else a code without its byte order stands for. */
export function typeOfCode(code: string): string {
  return dtypeWithCode(CODES, code) ?? OTHER_KINDS[code.charAt(0)] ?? 'structured';
}

/** With the mark of little-endian order. */
export function codeOfType(dtype: DataType): string {
  return (traits[dtype].size === 1 ? '|' : '<') + CODES[dtype];
}

import { hasOwn } from '../../base/portable.js';
import type { NumericArray } from '../../base/tensor.js';
import type { DataType } from '../dataset.js';
import { bytesOf, swapBytes } from './bytes.js';
import { FLOAT16_MAX, fromFloat16, toFloat16 } from './float16.js';

export interface ArrayType {
  new (length: number): NumericArray;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): NumericArray;
}

interface Traits {
  /** Bytes in a file. */
  size: number;
  /** What holds it in memory. */
  array: ArrayType;
  /** The extreme finite values; for 64-bit integers, the nearest float64 within them. */
  min: number;
  max: number;
}

const FLOAT32_MAX = (2 - 2 ** -23) * 2 ** 127;

/** From narrow to wide, so that the first type to hold another is the smallest. */
export const traits: Record<DataType, Traits> = {
  bool: { size: 1, array: Uint8Array, min: 0, max: 1 },
  uint8: { size: 1, array: Uint8Array, min: 0, max: 255 },
  int8: { size: 1, array: Int8Array, min: -128, max: 127 },
  uint16: { size: 2, array: Uint16Array, min: 0, max: 65535 },
  int16: { size: 2, array: Int16Array, min: -32768, max: 32767 },
  uint32: { size: 4, array: Uint32Array, min: 0, max: 2 ** 32 - 1 },
  int32: { size: 4, array: Int32Array, min: -(2 ** 31), max: 2 ** 31 - 1 },
  uint64: { size: 8, array: BigUint64Array, min: 0, max: 2 ** 64 - 2048 },
  int64: { size: 8, array: BigInt64Array, min: -(2 ** 63), max: 2 ** 63 - 1024 },
  float16: { size: 2, array: Float32Array, min: -FLOAT16_MAX, max: FLOAT16_MAX },
  float32: { size: 4, array: Float32Array, min: -FLOAT32_MAX, max: FLOAT32_MAX },
  float64: { size: 8, array: Float64Array, min: -Number.MAX_VALUE, max: Number.MAX_VALUE },
};

export const DATA_TYPES = Object.keys(traits) as readonly DataType[];

export function isDataType(name: string): name is DataType {
  return hasOwn(traits, name);
}

export function isFloat(dtype: DataType): boolean {
  return dtype.startsWith('float');
}

/** Goes by the array's tag, which unlike `instanceof` holds across frames and VM contexts. */
export function dtypeOf(data: NumericArray): DataType {
  return data[Symbol.toStringTag].replace(/Big|Clamped|Array/g, '').toLowerCase() as DataType;
}

export function isBigIntArray(data: NumericArray): data is BigInt64Array | BigUint64Array {
  return dtypeOf(data).endsWith('int64');
}

/** The narrower of float32 and float64 that holds every value of a type. */
export function floatFor(dtype: DataType): 'float32' | 'float64' {
  return dtype === 'float32' || traits[dtype].size <= 2 ? 'float32' : 'float64';
}

/** The type that has a number in a format's table of codes. */
export function dtypeWithCode<Code>(codes: Partial<Record<DataType, Code>>, code: Code): DataType | undefined {
  return DATA_TYPES.find((dtype) => codes[dtype] === code);
}

export function dtypesIn(codes: Partial<Record<DataType, unknown>>): DataType[] {
  return DATA_TYPES.filter((dtype) => dtype in codes);
}

/** The entries in some bytes: a view where alignment and byte order allow, and a copy otherwise. */
export function decodeEntries(bytes: Uint8Array, dtype: DataType, littleEndian = true): NumericArray {
  const { size, array } = traits[dtype];
  if (!littleEndian && size > 1) bytes = swapBytes(bytes, size);
  else if (bytes.byteOffset % size) bytes = bytes.slice();
  const count = bytes.length / size;
  if (dtype !== 'float16') return new array(bytes.buffer, bytes.byteOffset, count);
  const halves = new Uint16Array(bytes.buffer, bytes.byteOffset, count);
  return new Float32Array(count).map((_, i) => fromFloat16(halves[i]));
}

/** The inverse of `decodeEntries`. */
export function encodeEntries(data: NumericArray, dtype: DataType, littleEndian = true): Uint8Array {
  const { size } = traits[dtype];
  const bytes = bytesOf(
    dtype === 'float16' ? new Uint16Array(data.length).map((_, i) => toFloat16(Number(data[i]))) : data,
  );
  return littleEndian || size === 1 ? bytes : swapBytes(bytes, size);
}

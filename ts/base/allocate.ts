import { DtnnError } from './errors.js';
import type { FloatArray } from './tensor.js';

export type FloatArrayType = Float32ArrayConstructor | Float64ArrayConstructor;

export function typeOf(array: FloatArray): FloatArrayType {
  return array instanceof Float32Array ? Float32Array : Float64Array;
}

/** For arrays as large as the tensor, which the engine may refuse. */
export function allocate(Type: FloatArrayType, length: number): FloatArray {
  try {
    return new Type(length);
  } catch (cause) {
    const size = `${Math.ceil((length * Type.BYTES_PER_ELEMENT) / 1e6)} MB`;
    throw new DtnnError('TOO_LARGE', `An array of ${size} does not fit here. Complete the tensor in parts.`, { cause });
  }
}

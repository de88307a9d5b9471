import type { FloatArray } from '../../base/tensor.js';

const FLOAT32_MAX = (2 - 2 ** -23) * 2 ** 127;

/** The bounds as finite values of the result's type, rounded inwards so that storing them cannot cross the caller's. */
export function limitsOf(values: FloatArray, bounds: readonly [number, number] | undefined): [number, number] {
  const most = values instanceof Float32Array ? FLOAT32_MAX : Number.MAX_VALUE;
  const [low, high] = (bounds ?? [-most, most]).map((bound) => Math.min(Math.max(bound, -most), most));
  if (values instanceof Float64Array) return [low, high];
  const [inLow, inHigh] = [roundUp(low), -roundUp(-high)];
  return inLow <= inHigh ? [inLow, inHigh] : [low, high];
}

/** The least float32 that is not below a value. */
function roundUp(value: number): number {
  const single = Float32Array.of(value);
  if (single[0] < value) new Int32Array(single.buffer)[0] += value > 0 ? 1 : -1;
  return single[0];
}

export const FLOAT16_MAX = 65504;

/** The gap between neighbours in each binade. The subnormals share that of the first. */
const SPACINGS = Float64Array.from({ length: 30 }, (_, binade) => 2 ** (binade - 24));

export function fromFloat16(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  if (exponent === 0x1f) return fraction ? NaN : sign * Infinity;
  return exponent ? sign * (0x400 + fraction) * SPACINGS[exponent - 1] : sign * fraction * SPACINGS[0];
}

/** The bits of the nearest half-precision number, with ties to even. */
export function toFloat16(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const magnitude = Math.abs(value);
  if (magnitude >= 65520) return sign | 0x7c00;
  // The binade, counted from 0. The leading bit of the significand, and any carry, add to it.
  const binade = Math.max(31 - Math.clz32(magnitude * 2 ** 14), 0);
  const steps = magnitude / SPACINGS[binade];
  const nearest = Math.round(steps);
  return sign | ((binade << 10) + (nearest - steps === 0.5 ? nearest & ~1 : nearest));
}

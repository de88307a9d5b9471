export const FLOAT16_MAX = 65504;

export function fromFloat16(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  if (exponent === 0x1f) return fraction ? NaN : sign * Infinity;
  return exponent ? sign * (0x400 + fraction) * 2 ** (exponent - 25) : sign * fraction * 2 ** -24;
}

/** The bits of the nearest half-precision number, with ties to even. */
export function toFloat16(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const magnitude = Math.abs(value);
  if (magnitude >= 65520) return sign | 0x7c00;
  // The binade, counted from that of the subnormals. A significand that rounds up to 2048 carries into it.
  const binade = Math.max(31 - Math.clz32(magnitude * 2 ** 14), 0);
  const steps = magnitude * 2 ** (24 - binade);
  const nearest = Math.round(steps);
  return sign | ((binade << 10) + (nearest - steps === 0.5 ? nearest & ~1 : nearest));
}

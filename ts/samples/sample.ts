import type { Random } from '../base/random.js';
import type { Tensor } from '../base/tensor.js';

export interface SampleOptions {
  shape?: readonly [number, number, number];
  seed?: number;
}

/** A float32 copy with NaN wherever the mask, of the same shape, is 0. */
export function withGaps(truth: Tensor<Uint8Array | Float32Array>, mask: Tensor<Uint8Array>): Tensor<Float32Array> {
  const data = new Float32Array(truth.data);
  for (let position = 0; position < data.length; position++) if (!mask.data[position]) data[position] = NaN;
  return { data, shape: [...truth.shape] };
}

/** A smooth random function of the plane, with values in about [-1, 1] and features about one unit wide. */
export function randomField(random: Random, octaves: number): (x: number, y: number) => number {
  const side = 32;
  const lattice = Float32Array.from({ length: side * side }, () => 2 * random() - 1);
  const corner = (x: number, y: number): number => lattice[(y & (side - 1)) * side + (x & (side - 1))];
  const layer = (x: number, y: number): number => {
    const [left, top] = [Math.floor(x), Math.floor(y)];
    const across = smoothstep(x - left);
    const upper = mix(corner(left, top), corner(left + 1, top), across);
    const lower = mix(corner(left, top + 1), corner(left + 1, top + 1), across);
    return mix(upper, lower, smoothstep(y - top));
  };
  return (x, y) => {
    let sum = 0;
    for (let octave = 0, scale = 1; octave < octaves; octave++, scale *= 2) {
      sum += layer(scale * x + 7.3 * octave, scale * y + 3.1 * octave) / scale;
    }
    return 0.7 * sum;
  };
}

/** Noise with mean 0 and variance 1, nearly normal. */
export function noise(random: Random): number {
  return 2 * (random() + random() + random() - 1.5);
}

/** A bell of height 1. */
export function bump(x: number, centre: number, width: number): number {
  return Math.exp(-0.5 * ((x - centre) / width) ** 2);
}

/** Rises smoothly from 0 at x = 0 to 1 at x = 1, and is flat outside. */
export function smoothstep(x: number): number {
  const clamped = Math.max(0, Math.min(1, x));
  return clamped * clamped * (3 - 2 * clamped);
}

export function mix(from: number, to: number, share: number): number {
  return from + (to - from) * share;
}

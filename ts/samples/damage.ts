import type { Tensor } from '../base/tensor.js';

/** Whether a point is damaged. Both coordinates are in units of the picture's height, with y pointing down. */
export type Damage = (x: number, y: number) => boolean;

export const SCRATCHES: Damage = (x, y) =>
  Math.abs(x - 0.3 - 0.35 * y - 0.02 * Math.sin(9 * y)) < 0.007 ||
  (x > 0.15 && x < 1.35 && Math.abs(y - 0.62 + 0.33 * x - 0.015 * Math.sin(7 * x)) < 0.005) ||
  (y > 0.45 && Math.abs(x - 1.4 + 0.4 * y ** 2) < 0.006) ||
  Math.hypot(x - 0.82, y - 0.13) < 0.022 ||
  Math.hypot(x - 0.25, y - 0.82) < 0.018;

/** A ring around a "play" sign. */
export const LOGO: Damage = (x, y) =>
  Math.abs(Math.hypot(x - 0.62, y - 0.2) - 0.1) < 0.014 || (x > 0.59 && Math.abs(y - 0.2) < 0.6 * (0.67 - x));

/** Paints damage in white over every frame and channel of a picture, and gives 1 for each entry that it spoiled. */
export function spoil({ data, shape: [height, width] }: Tensor<Uint8Array>, damage: Damage): Uint8Array {
  const spoiled = new Uint8Array(data.length);
  const depth = data.length / (height * width);
  for (let pixel = 0; pixel < height * width; pixel++) {
    if (!damage((pixel % width) / height, Math.floor(pixel / width) / height)) continue;
    data.fill(250, pixel * depth, (pixel + 1) * depth);
    spoiled.fill(1, pixel * depth, (pixel + 1) * depth);
  }
  return spoiled;
}

// An ordered dither adds one small tile of offsets to every frame before it rounds to the palette. The tile stands still while
// the scene moves, so the motion is not found. It is taken off before a clip is mended, and put on what was filled.
import { nearestColorIndex } from 'gifenc';
import type { Crop, Dither, FrameSize } from './footage.js';

/** Bayer's tile has this side, or one that divides it. */
const SIDE = 8;
/** In levels of 255. A fainter tile does no harm, and may be the picture's own. */
const LEAST_AMPLITUDE = 2;
/** A dither all but cancels within 2 x 2 pixels: Bayer's leaves 6% of its energy. A tiled drawing leaves far more. */
const MOST_COARSE_SHARE = 0.25;
const BLUR = [1, 2, 1];

const cellOf = (row: number, column: number): number => 3 * (SIDE * (row % SIDE) + (column % SIDE));
const meanSquare = (values: Float64Array): number => values.reduce((sum, value) => sum + value ** 2, 0) / values.length;

/** The mean of each place in the tile, less the mean of all, over some frames in RGBA. Nothing if that is no dither. */
export function findOffsets(
  frames: readonly Uint8ClampedArray[],
  { height, width }: FrameSize,
): Float64Array | undefined {
  const sums = new Float64Array(3 * SIDE * SIDE);
  const [rows, columns] = [height - (height % SIDE), width - (width % SIDE)];
  for (const rgba of frames) {
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++)
        for (let c = 0; c < 3; c++) sums[cellOf(row, column) + c] += rgba[4 * (row * width + column) + c];
    }
  }
  const tiles = (frames.length * rows * columns) / SIDE ** 2;
  const means = [0, 1, 2].map((c) => sums.reduce((all, sum, at) => (at % 3 === c ? all + sum : all), 0) / SIDE ** 2);
  const offsets = sums.map((sum, at) => (sum - means[at % 3]) / tiles);
  const coarse = offsets.map((_, at) => {
    const [cell, c] = [Math.floor(at / 3), at % 3];
    return [0, 1, SIDE, SIDE + 1].reduce((sum, other) => sum + offsets[3 * (cell ^ other) + c], 0) / 4;
  });
  const energy = meanSquare(offsets);
  return energy > LEAST_AMPLITUDE ** 2 && meanSquare(coarse) < MOST_COARSE_SHARE * energy ? offsets : undefined;
}

/**
 * A crop in RGB without its dither. What the rounding left is about as large as the offsets, so each value moves by at
 * most that much towards the mean of its neighbours, and edges stay sharp. `mask` is 0 at the damage, which is kept out.
 */
export function undithered(rgb: Uint8Array, mask: Uint8Array, crop: Crop, { offsets }: Dither): Uint8Array {
  const { top, left, height, width } = crop;
  const plain = Float32Array.from(rgb, (value, at) => {
    const pixel = Math.floor(at / 3);
    return value - offsets[cellOf(top + Math.floor(pixel / width), left + (pixel % width)) + (at % 3)];
  });
  const reach = [0, 1, 2].map((c) => Math.sqrt(meanSquare(offsets.filter((_, at) => at % 3 === c))));
  const result = new Uint8ClampedArray(rgb.length);
  for (let row = 0, at = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      for (let c = 0; c < 3; c++, at++) {
        let [sum, weights] = [0, 0];
        for (let y = Math.max(row - 1, 0); y <= Math.min(row + 1, height - 1); y++) {
          for (let x = Math.max(column - 1, 0); x <= Math.min(column + 1, width - 1); x++) {
            const weight = BLUR[y - row + 1] * BLUR[x - column + 1] * mask[y * width + x];
            sum += weight * plain[3 * (y * width + x) + c];
            weights += weight;
          }
        }
        const mean = weights > 0 ? sum / weights : plain[at];
        result[at] = Math.min(Math.max(mean, plain[at] - reach[c]), plain[at] + reach[c]);
      }
    }
  }
  return new Uint8Array(result.buffer);
}

/** Dithers the pixels of a crop where `mask` is 0, in place. */
export function redithered(
  rgb: Uint8Array,
  mask: Uint8Array,
  { top, left, width }: Crop,
  { offsets, palette }: Dither,
): Uint8Array {
  for (let pixel = mask.indexOf(0); pixel >= 0; pixel = mask.indexOf(0, pixel + 1)) {
    const cell = cellOf(top + Math.floor(pixel / width), left + (pixel % width));
    const colour = [0, 1, 2].map((c) => rgb[3 * pixel + c] + offsets[cell + c]);
    rgb.set(palette[nearestColorIndex(palette, colour)], 3 * pixel);
  }
  return rgb;
}

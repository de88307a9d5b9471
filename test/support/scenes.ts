// Scenes whose truth is known between the pixels too, so that they can move by any amount.
import { seededRandom } from '../../ts/base/random.js';
import { tensorOf } from './tensors.js';

/** A texture that does not repeat, from 0 to about 255: random values on lattices of several sizes, interpolated. */
export function texture(seed, finest = 3) {
  const random = seededRandom(seed);
  const table = Float64Array.from({ length: 1 << 14 }, () => random() - 0.5);
  const corner = (i, j) => table[(Math.imul(i, 7919) + Math.imul(j, 104_729) + Math.imul(i, j)) & (table.length - 1)];
  const ease = (t) => t * t * (3 - 2 * t);
  const layer = (y, x) => {
    const [i, j] = [Math.floor(y), Math.floor(x)];
    const along = (row) => corner(row, j) + ease(x - j) * (corner(row, j + 1) - corner(row, j));
    return along(i) + ease(y - i) * (along(i + 1) - along(i));
  };
  return (y, x) =>
    [1, 3, 9].reduce(
      (sum, size) => sum + 40 * size ** 0.5 * layer(y / size / finest + 99 * size, x / size / finest),
      128,
    );
}

/** Height x width x frames of a texture that moves by this many pixels a frame, with a little noise. */
export function pan(shape, [down, across], seed = 1) {
  const scene = texture(seed);
  return tensorOf(shape, ([i, j, k], random) => scene(i + down * k, j + across * k) + 2 * (random() - 0.5));
}

/** A colour picture whose channels share their detail. */
export function photo([height, width], finest = 3) {
  const [detail, tint] = [texture(1, finest), texture(2, 8 * finest)];
  return tensorOf([height, width, 3], ([i, j, c], random) => detail(i, j) + 0.2 * (c - 1) * tint(i, j) + 2 * random());
}

export const decibels = (error, other) => 20 * Math.log10(other / error);

/** A test of an index, that is true for a random share of the pixels, in every slice alike. */
export function randomPixels(share, seed = 1) {
  const random = seededRandom(seed);
  const draws = Array.from({ length: 1 << 16 }, random);
  return ([i, j]) => draws[(i * 256 + j) % draws.length] < share;
}

import { seededRandom } from '../base/random.js';
import type { Tensor } from '../base/tensor.js';
import { bump, mix, noise, randomField, smoothstep } from './sample.js';

type Colour = readonly number[];

/** Lengths are in units of the picture's height, with y pointing down. */
const SHORE = 0.68;
/** From the farthest: the mean height of the crest, its roughness, and the colour. */
const RIDGES: readonly (readonly [number, number, Colour])[] = [
  [0.4, 0.2, [150, 132, 170]],
  [0.5, 0.15, [96, 98, 142]],
  [0.6, 0.09, [44, 72, 88]],
];

const blend = (from: Colour, to: Colour, share: number): Colour => from.map((level, c) => mix(level, to[c], share));

/** A colour photo, height x width x 3: mountains behind a lake at sunset. */
export function samplePhoto({
  size: [height, width] = [320, 480],
  seed = 0,
}: { size?: readonly [number, number]; seed?: number } = {}): Tensor<Uint8Array> {
  const random = seededRandom(seed);
  const [rock, clouds, ripples] = [randomField(random, 5), randomField(random, 4), randomField(random, 2)];
  const cover = (depth: number): number => smoothstep(0.5 + 0.6 * depth * height);
  const scenery = (x: number, y: number): Colour => {
    const sun = Math.hypot(x - (0.68 * width) / height, y - 0.27);
    let colour = blend([70, 118, 190], [255, 190, 130], smoothstep(2 * y));
    colour = blend(colour, [255, 222, 206], 0.7 * smoothstep(1.8 * clouds(2.5 * x, 10 * y)));
    colour = blend(colour, [255, 246, 214], Math.max(0.6 * bump(sun, 0, 0.13), cover(0.045 - sun)));
    for (const [index, [crest, roughness, own]] of RIDGES.entries()) {
      const inside = cover(y - crest - roughness * rock(2.2 * x, 5 * index));
      if (inside > 0)
        colour = blend(colour, blend(own, [20, 30, 50], 0.2 + 0.2 * rock(14 * x, 14 * y + index)), inside);
    }
    return colour;
  };

  const data = new Uint8ClampedArray(3 * height * width);
  for (let row = 0, position = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const [x, y] = [(column + 0.5) / height, (row + 0.5) / height];
      const wave = ripples(9 * x, 70 * y);
      const colour =
        y < SHORE
          ? scenery(x, y)
          : blend(scenery(x + 0.012 * wave, SHORE - 1.5 * (y - SHORE)), [24, 60, 92], 0.35 + 0.08 * wave);
      for (const level of colour) data[position++] = level + 0.8 * noise(random);
    }
  }
  return { data: new Uint8Array(data.buffer), shape: [height, width, 3] };
}

import { seededRandom, type Random } from '../base/random.js';
import type { Tensor } from '../base/tensor.js';
import { bump, mix, noise, randomField, smoothstep, type SampleOptions } from './sample.js';

/** Lengths are in units of the picture's height, with y pointing down; brightness runs from 0 to 1. */
const SHORE = 0.66;

/** A grey video, height x width x frames: a boat sails past a town on a lake, under drifting clouds. */
export function sampleVideo({ shape = [120, 160, 40], seed = 0 }: SampleOptions = {}): Tensor<Uint8Array> {
  const [height, width, frames] = shape;
  const random = seededRandom(seed);
  const aspect = width / height;
  /** How much of a pixel a shape covers, from how far inside the shape its centre lies. */
  const cover = (depth: number): number => smoothstep(0.5 + 0.6 * depth * height);
  const land = landscape(random, cover);
  const [clouds, ripples] = [randomField(random, 3), randomField(random, 2)];

  const data = new Uint8ClampedArray(height * width * frames);
  let position = 0;
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const [x, y] = [(column + 0.5) / height, (row + 0.5) / height];
      const onLake = y > SHORE;
      const skyY = onLake ? SHORE - 1.6 * (y - SHORE) : y;
      const ground = land(x, skyY);
      const sun = Math.hypot(x - 0.78 * aspect, skyY - 0.16);
      const clearSky = mix(0.5 + 0.45 * skyY + 0.2 * bump(sun, 0, 0.16), 1, cover(0.06 - sun));
      for (let frame = 0; frame < frames; frame++) {
        const cloud = ground.cover < 1 ? smoothstep(2 * clouds(3 * x - 0.008 * frame, 9 * skyY)) : 0;
        let value = mix(mix(clearSky, 0.93, 0.8 * cloud), ground.brightness, ground.cover);
        if (onLake) value = 0.1 + 0.55 * value + 0.06 * ripples(7 * x + 0.02 * frame, 36 * y - 0.03 * frame);
        value = paintBoat(value, x - 0.3 * aspect - 0.003 * frame, y - 0.86 - 0.004 * Math.sin(frame / 5), cover);
        data[position++] = 255 * value + 0.7 * noise(random);
      }
    }
  }
  return { data: new Uint8Array(data.buffer), shape: [...shape] };
}

type Cover = (depth: number) => number;

/** Mountains behind a row of houses with lit windows. */
function landscape(random: Random, cover: Cover): (x: number, y: number) => { brightness: number; cover: number } {
  const rock = randomField(random, 4);
  const houses = Array.from({ length: 16 }, () => ({ roof: SHORE - 0.08 - 0.16 * random(), wall: random() }));
  const houseWidth = 0.13;
  return (x, y) => {
    const mountain = cover(y - 0.35 - 0.16 * rock(2.5 * x, 0));
    const { roof, wall } = houses[Math.floor(x / houseWidth) % houses.length];
    const across = x % houseWidth;
    const house = cover(Math.min(y - roof, across - 0.008, houseWidth - 0.008 - across));
    const pane = cover(
      0.01 - Math.max(Math.abs(((across + 0.035) % 0.04) - 0.02), Math.abs(((y - roof) % 0.05) - 0.03)),
    );
    const facade = mix(0.08 + 0.2 * wall, 0.85, pane);
    return { brightness: mix(0.42 + 0.2 * rock(12 * x, 12 * y), facade, house), cover: Math.max(mountain, house) };
  };
}

/** The boat's deck is centred on the origin. */
function paintBoat(background: number, x: number, y: number, cover: Cover): number {
  const hull = cover(Math.min(y, 0.05 - y, 0.15 - Math.abs(x) - y));
  const mainsail = cover(Math.min(-0.015 - y, 0.01 - x, x + 0.13 + 0.42 * y));
  const jib = cover(Math.min(-0.015 - y, x - 0.025, 0.13 + 0.42 * y - x));
  return mix(mix(background, 0.05, hull), 0.97, Math.max(mainsail, jib));
}

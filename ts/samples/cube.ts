import { seededRandom } from '../base/random.js';
import type { Tensor } from '../base/tensor.js';
import { bump, mix, noise, randomField, smoothstep, type SampleOptions } from './sample.js';

/** Invented reflectances, over a spectrum that runs from 0 to 1. */
const MATERIALS: readonly ((band: number) => number)[] = [
  (band) => 0.04 + 0.07 * bump(band, 0.2, 0.05) + 0.5 * smoothstep((band - 0.36) / 0.1) - 0.3 * bump(band, 0.8, 0.07), // crops
  (band) => 0.1 + 0.32 * band - 0.06 * bump(band, 0.7, 0.04), // soil
  (band) => 0.02 + 0.1 * bump(band, 0.08, 0.16), // water
  (band) => 0.48 + 0.1 * bump(band, 0.3, 0.25), // concrete
];

/** A reflectance cube, height x width x bands: fields, a river and a road, each pixel a mixture of four materials. */
export function sampleCube({ shape = [96, 96, 48], seed = 0 }: SampleOptions = {}): Tensor<Float32Array> {
  const [height, width, bands] = shape;
  const random = seededRandom(seed);
  const [texture, meander] = [randomField(random, 4), randomField(random, 2)];
  const fields = Array.from({ length: 24 }, () => ({ x: random(), y: random(), growth: random() }));
  const spectra = MATERIALS.map((material) => Array.from({ length: bands }, (_, band) => material(band / bands)));

  const data = new Float32Array(height * width * bands);
  let position = 0;
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const [x, y] = [column / width, row / height];
      const distances = fields.map((field) => Math.max(Math.abs(x - field.x), Math.abs(y - field.y)));
      const crops = smoothstep(fields[distances.indexOf(Math.min(...distances))].growth + 0.2 * texture(9 * x, 9 * y));
      const water = smoothstep((0.06 - Math.abs(x - 0.35 - 0.3 * meander(0, 3 * y))) / 0.025);
      const road = smoothstep((0.022 - Math.abs(y - 0.75 + 0.35 * x)) / 0.014);
      const shade = 1 + 0.15 * texture(4 * y + 11, 4 * x);
      for (let band = 0; band < bands; band++) {
        const soil = mix(spectra[1][band], spectra[0][band], crops);
        const reflectance = mix(mix(soil, spectra[2][band], water), spectra[3][band], road);
        data[position++] = shade * reflectance + 0.001 * noise(random);
      }
    }
  }
  return { data, shape: [...shape] };
}

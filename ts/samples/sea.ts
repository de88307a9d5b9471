import { seededRandom } from '../base/random.js';
import type { Tensor } from '../base/tensor.js';
import { noise, randomField, type SampleOptions } from './sample.js';

/** Sea temperatures in °C, days x rows from the north x columns from the west, with NaN under clouds and on land. */
export function sampleSea({ shape = [16, 72, 108], seed = 0 }: SampleOptions = {}): Tensor<Float32Array> {
  const [days, rows, columns] = shape;
  const random = seededRandom(seed);
  const [coast, eddies, clouds] = [randomField(random, 4), randomField(random, 3), randomField(random, 3)];
  const data = new Float32Array(days * rows * columns);
  for (let day = 0, position = 0; day < days; day++) {
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const [x, y] = [column / rows, row / rows];
        const isLand = x + y + 0.35 * coast(3 * x, 3 * y) < 0.55;
        const isCloudy = clouds(4 * x + 5.3 * day, 5 * y + 2.9 * day) > 0.25;
        const swirl = eddies(3 * x - 0.04 * day, 3 * y + 0.02 * day);
        data[position++] = isLand || isCloudy ? NaN : 17 + 3 * y + 2.2 * swirl + 0.04 * day + 0.04 * noise(random);
      }
    }
  }
  return { data, shape: [...shape] };
}

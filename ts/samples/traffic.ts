import { seededRandom } from '../base/random.js';
import type { Tensor } from '../base/tensor.js';
import { bump, noise, randomField, type SampleOptions } from './sample.js';

/** Speeds in km/h, times of day x days x sensors along one road: rush hours, quiet weekends and a few accidents. */
export function sampleTraffic({ shape = [96, 28, 30], seed = 0 }: SampleOptions = {}): Tensor<Float32Array> {
  const [times, days, sensorCount] = shape;
  const random = seededRandom(seed);
  const bottlenecks = randomField(random, 2);
  const sensors = Array.from({ length: sensorCount }, (_, sensor) => ({
    place: sensor / sensorCount,
    freeSpeed: 95 + 20 * random(),
    morning: 0.8 + bottlenecks(sensor / 6, 0),
    evening: 0.8 + bottlenecks(sensor / 6, 9),
  }));
  const calendar = Array.from({ length: days }, (_, day) => ({
    demand: (day % 7 < 5 ? 1 : 0.15) * (0.75 + 0.5 * random()),
    delay: 0.3 * noise(random),
    accident: { severity: random() < 0.25 ? 1.5 : 0, hour: 6 + 14 * random(), place: random() },
  }));

  const data = new Float32Array(times * days * sensorCount);
  let position = 0;
  for (let time = 0; time < times; time++) {
    const hour = (24 * time) / times;
    for (const { demand, delay, accident } of calendar) {
      for (const { place, freeSpeed, morning, evening } of sensors) {
        const rush = morning * bump(hour - delay, 8.4 - place, 0.9) + evening * bump(hour + delay, 17 + place, 1.3);
        const jam = accident.severity * bump(hour, accident.hour, 0.6) * bump(place, accident.place, 0.1);
        const load = 0.25 * bump(hour, 13, 4) + demand * rush + jam;
        data[position++] = freeSpeed / (1 + load ** 2) + 1.2 * noise(random);
      }
    }
  }
  return { data, shape: [...shape] };
}

import { expect, test } from 'vitest';
import { seededRandom } from '../../ts/base/random.js';
import { unfilter } from '../../ts/io/formats/png/filters.js';

const nearestTo = (value, candidates) =>
  candidates.reduce((best, each) => (Math.abs(each - value) < Math.abs(best - value) ? each : best));

/** By the numbers of the filters. */
const PREDICTIONS = [
  () => 0,
  (left) => left,
  (_, above) => above,
  (left, above) => (left + above) >> 1,
  (left, above, corner) => nearestTo(left + above - corner, [left, above, corner]),
];

test.each([1, 3, 8])('each filter is undone on drawings of %i bytes a pixel, whose rows have long runs', (step) => {
  const random = seededRandom(step);
  let above = new Uint8Array(1001 * step);
  for (let y = 0; y < 200; y++) {
    const from = Math.floor(random() * above.length);
    const row = above.slice().fill(256 * random(), from, from + 600 * random() ** 2);
    for (const [filter, predict] of PREDICTIONS.entries()) {
      const stored = row.map((byte, i) => byte - predict(row[i - step] ?? 0, above[i], above[i - step] ?? 0));
      unfilter(filter, stored, above, step);
      expect(Buffer.compare(stored, row)).toBe(0);
    }
    above = row;
  }
});

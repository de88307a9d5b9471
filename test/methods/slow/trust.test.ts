import { complete } from 'dtnn';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../ts/base/random.js';
import { sampleCube } from '../../../ts/samples/index.js';
import { decibels, pan, photo, texture } from '../../support/scenes.js';
import { damaged, gapError, mapped, tensorOf, video } from '../../support/tensors.js';

const gapsOf = ({ data }) => [...data.keys()].filter((at) => Number.isNaN(data[at]));
const meanOf = (positions, value) => positions.reduce((sum, at) => sum + value(at), 0) / positions.length;
const width =
  ({ interval }) =>
  (at) =>
    interval.upper.data[at] - interval.lower.data[at];
const coverage = ({ interval: { lower, upper } }, truth, gaps) =>
  meanOf(gaps, (at) => +(lower.data[at] <= truth.data[at] && truth.data[at] <= upper.data[at]));

describe('intervals', () => {
  // Calm on the left, and ten times as noisy on the right.
  const ground = texture(1, 8);
  const uneven = tensorOf([120, 160], ([i, j], random) => ground(i, j) + (j < 80 ? 2 : 20) * (random() + random()));
  const input = damaged(uneven, 0.5);

  test.each([0.5, 0.9])('at %d they cover that share, on the calm side and on the rough one', async (level) => {
    const result = await complete(input, { interval: level });
    const [calm, rough] = [0, 1].map((side) => gapsOf(input).filter((at) => Math.floor((at % 160) / 80) === side));
    for (const gaps of [calm, rough]) expect(Math.abs(coverage(result, uneven, gaps) - level)).toBeLessThan(0.05);
    expect(meanOf(rough, width(result)) / meanOf(calm, width(result))).toBeGreaterThan(5);
  });

  test('asking for them changes nothing else', async () => {
    const [plain, result] = [await complete(input), await complete(input, { interval: true })];
    expect(result.data).toEqual(plain.data);
    expect(result.report.estimatedRmse).toBe(plain.report.estimatedRmse);
  });

  test('they are wider deep in a hole than at its rim', async () => {
    const terrain = tensorOf([160, 160], ([i, j]) => ground(i, j));
    const depth = ([i, j]) => 12 - Math.hypot((i % 53) - 26, (j % 53) - 26);
    const holes = damaged(terrain, (index) => depth(index) > 0);
    const result = await complete(holes, { interval: true });
    const at = (least, most) =>
      gapsOf(holes).filter((n) => ((d) => d > least && d < most)(depth([Math.floor(n / 160), n % 160])));
    expect(meanOf(at(7, 13), width(result)) / meanOf(at(0, 2), width(result))).toBeGreaterThan(2);
    expect(Math.abs(coverage(result, terrain, gapsOf(holes)) - 0.9)).toBeLessThan(0.07);
  });
});

test.each([
  ['holes in a colour picture', photo([128, 160]), ([i, j]) => i % 40 > 28 && j % 40 > 28],
  ['every second frame', video([72, 88, 15]), ([, , k]) => k % 2 === 1],
])('the error is known to a factor of 1.5 for %s', async (_, truth, gaps) => {
  const input = damaged(truth, gaps);
  const result = await complete(input);
  expect(Math.abs(Math.log(result.report.estimatedRmse / gapError(result, truth, input)))).toBeLessThan(Math.log(1.5));
});

describe('bad readings', () => {
  const truth = pan([64, 72, 12], [0.3, 1.2]);
  const input = damaged(truth, 0.6);
  const random = seededRandom(5);
  const spoiled = mapped(input, (value) => (random() < 0.03 && !Number.isNaN(value) ? 30 + 200 * random() : value));
  const isBad = (at) => !Object.is(spoiled.data[at], input.data[at]);

  test('impulses within the range do not spread, and come back untouched', async () => {
    const known = gapError(await complete(mapped(input, (value, at) => (isBad(at) ? NaN : value))), truth, input);
    const [result, trusting] = [await complete(spoiled), await complete(spoiled, { outliers: 'trust' })];
    expect(decibels(known, gapError(result, truth, input))).toBeLessThan(1.5);
    expect(result.data.map((value, at) => (Number.isNaN(spoiled.data[at]) ? NaN : value))).toEqual(spoiled.data);
    expect(trusting.outliers).toBeUndefined();
    expect(decibels(known, gapError(trusting, truth, input))).toBeGreaterThan(5);
  });

  test('they are found and replaced, even where there are no gaps', async () => {
    const whole = mapped(truth, (value, at) => (isBad(at) ? spoiled.data[at] : value));
    const { data, outliers } = await complete(whole, { outliers: 'replace' });
    const all = [...data.keys()];
    const gross = all.filter((at) => Math.abs(whole.data[at] - truth.data[at]) > 20);
    expect(meanOf(gross, (at) => outliers.data[at])).toBeGreaterThan(0.98);
    expect(
      meanOf(
        all.filter((at) => !isBad(at)),
        (at) => outliers.data[at],
      ),
    ).toBeLessThan(0.003);
    expect(meanOf(gross, (at) => Math.abs(data[at] - truth.data[at]))).toBeLessThan(3);
  });

  test('a single hot pixel is found', async () => {
    const ground = texture(1, 10);
    const sky = tensorOf([80, 80], ([i, j]) => (i === 30 && j === 50 ? ground(i, j) + 70 : ground(i, j)));
    const { report, outliers } = await complete(damaged(sky, ([i, j]) => (i + 3 * j) % 7 === 0));
    expect([report.outliers, outliers.data[30 * 80 + 50]]).toEqual([1, 1]);
  });

  test('so is one that is hot in every frame', async () => {
    const ground = texture(1, 10);
    const clip = tensorOf([48, 56, 10], ([i, j, k]) => ground(i, j + k / 2) + 90 * +(i === 20 && j === 30));
    const { report } = await complete(damaged(clip, ([i, j, k]) => (i + 3 * j + 7 * k) % 7 === 0));
    expect(report.outliers).toBe(10);
  });

  test('a road of less than a pixel, which shows in every band, is none', async () => {
    expect((await complete(damaged(sampleCube({ shape: [20, 24, 8] }), 0.6))).outliers).toBeUndefined();
  });

  const stars = Array.from({ length: 30 }, () => [96 * random(), 96 * random(), 200 * random() ** 3]);
  const night = tensorOf([96, 96], ([i, j], noise) =>
    stars.reduce((sum, [y, x, light]) => sum + light * Math.exp(-((i - y) ** 2 + (j - x) ** 2) / 2), 10 + 2 * noise()),
  );

  test.each([
    ['a clip', truth],
    ['a field of stars', night],
  ])('%s without any loses at most 0.1 dB to the search', async (_, clean) => {
    const gappy = damaged(clean, 0.6);
    const errors = [];
    for (const outliers of ['trust', 'ignore'])
      errors.push(gapError(await complete(gappy, { outliers }), clean, gappy));
    expect(decibels(...errors)).toBeLessThan(0.1);
  });
});

import { complete } from 'dtnn';
import { GAP_PATTERNS } from 'dtnn/metrics';
import { describe, expect, test } from 'vitest';
import { sampleCube, sampleTraffic } from '../../ts/samples/index.js';
import {
  damaged,
  dense,
  gapError,
  largestDifference,
  lowRank,
  mapped,
  permuted,
  tensorOf,
  video,
  waves,
} from '../support/tensors.js';

const truth = video([72, 88, 20]);
const input = damaged(truth, 0.3);
const result = await complete(input);
const error = gapError(result, truth, input);

async function errorOf(whole, gaps, options = {}) {
  const tensor = damaged(whole, gaps);
  const filled = await complete(tensor, options);
  expect(filled.shape).toEqual(whole.shape);
  return gapError(filled, whole, tensor);
}

test.each(GAP_PATTERNS.filter((pattern) => pattern !== 'random'))(
  'knows its error on %s to a factor of 1.5',
  async (pattern) => {
    const tensor = damaged(truth, { pattern, rate: 0.8 });
    const filled = await complete(tensor);
    const ratio = filled.report.estimatedRmse / gapError(filled, truth, tensor);
    expect(Math.max(ratio, 1 / ratio)).toBeLessThan(1.5);
  },
);

test.each([1, 2, 3])('%i workers give the same bits', async (workers) => {
  const again = await complete(input, { workers });
  expect(largestDifference(again.data, result.data)).toBe(0);
  expect(again.report.estimatedRmse).toBe(result.report.estimatedRmse);
});

test('a transposed input gives the transposed answer', async () => {
  const turned = await complete(permuted(input, [2, 0, 1]));
  expect([2, 0, 1][turned.report.axis]).toBe(result.report.axis);
  expect(largestDifference(dense(permuted(turned, [1, 2, 0])).data, result.data)).toBe(0);
});

test('it finds the spectral axis wherever it is, unless told another', async () => {
  const cube = permuted(damaged(sampleCube({ shape: [40, 36, 44] }), 0.2), [0, 2, 1]);
  expect((await complete(cube)).report.axis).toBe(1);
  expect((await complete(cube, { axis: 0 })).report.axis).toBe(0);
});

test.each([
  [1, 273.15],
  [1e-30, 0],
  [1e30, 0],
])('the units %d x + %d change nothing else', async (a, b) => {
  const changed = await complete(mapped(input, (value) => a * value + b));
  const back = mapped(changed, (value) => (value - b) / a);
  expect(gapError(back, result, input)).toBeLessThan(0.02 * error);
  expect(changed.report.estimatedRmse / Math.abs(a) / result.report.estimatedRmse).toBeCloseTo(1, 2);
});

// These round the scaled values differently, and patches that all but tie are then grouped differently.
test.each([
  [1e-3, 1e9],
  [-2, 5],
])('the units %d x + %d give as good an answer, and nearly the same', async (a, b) => {
  const changed = await complete(mapped(input, (value) => a * value + b));
  const back = mapped(changed, (value) => (value - b) / a);
  expect(gapError(back, result, input)).toBeLessThan(0.1 * error);
  expect(Math.abs(gapError(back, truth, input) / error - 1)).toBeLessThan(0.02);
  expect(changed.report.estimatedRmse / Math.abs(a) / result.report.estimatedRmse).toBeCloseTo(1, 1);
});

test('it does not cross a limit at which the observations pile up', async () => {
  const clipped = mapped(waves([30, 30, 8]), (value) => Math.min(Math.max(value, 0), 1));
  const { data } = await complete(damaged(clipped, 0.3));
  expect([Math.min(...data), Math.max(...data)]).toEqual([0, 1]);
});

describe('where neighbours are unrelated', () => {
  test.each([[[40, 35, 30]], [[120, 90]]])('a tensor of low rank and shape %j is recovered', async (shape) => {
    expect(await errorOf(lowRank(shape, 3), 0.4)).toBeLessThan(0.01);
  });

  test('shuffling the sensors costs little', async () => {
    const traffic = sampleTraffic({ shape: [96, 14, 31] });
    const shuffled = tensorOf(traffic.shape, ([i, j, k]) => traffic.data[(i * 14 + j) * 31 + ((k * 12) % 31)]);
    expect(await errorOf(shuffled, 0.5)).toBeLessThan(1.15 * (await errorOf(traffic, 0.5)));
  });
});

describe('holes', () => {
  const ramp = tensorOf([130, 120, 6], ([i, j, k]) => i + 2 * j + 10 * Math.sin(k));

  test('one wider than a tile is bridged with no seam', async () => {
    const tensor = damaged(ramp, ([i, j]) => i > 15 && i < 115 && j > 15 && j < 105);
    const { data } = await complete(tensor);
    const residual = data.map((value, at) => value - ramp.data[at]);
    expect(largestDifference(residual.subarray(6), residual.subarray(0, -6))).toBeLessThan(2.5);
    expect(gapError({ data }, ramp, tensor)).toBeLessThan(6);
  });

  test('a regular lattice is interpolated, though no gap has an observation in all its slices', async () => {
    expect(await errorOf(waves([41, 41, 12]), ([i, j]) => i % 2 === 1 || j % 2 === 1)).toBeLessThan(0.02);
  });

  test('a sensor that is off for longer than a tile follows the sensors like it', async () => {
    const sensors = tensorOf(
      [6000, 24],
      ([t, s]) => 10 * ((s * 7) % 5) + Math.sin(t / 40 + (s % 3) * 2) * (1 + (s % 4)),
    );
    expect(await errorOf(sensors, ([t, s]) => s === 11 && t > 1000 && t < 4500)).toBeLessThan(1);
  });
});

test.each([
  [[90, 80]],
  [[60, 50, 3]],
  [[40, 36, 10, 3]],
  [[20, 18, 9, 30]],
  [[21, 1, 5000]],
  [[20_000]],
  [[1, 1, 60]],
  [[5, 4, 3]],
])('fills the shape %j', async (shape) => {
  expect(await errorOf(waves(shape), 0.5)).toBeLessThan(0.06);
});

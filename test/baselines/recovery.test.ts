// Each method on the tensors that its model describes.
import { complete } from 'dtnn';
import { nuclearNorm, tProduct, unfold } from 'dtnn/algebra';
import { createMask } from 'dtnn/metrics';
import { expect, it } from 'vitest';
import {
  at,
  build,
  dctMatrix,
  distance,
  lowTubalRank,
  norm,
  randomTensor,
  scaled,
  skewMatrix,
  sum,
} from '../algebra/tensors.js';

/** The range [0, 1] leaves the values as they are: a shift would add to the rank. */
const solve = (truth, rate, options) =>
  complete(truth, { mask: createMask(truth.shape, { rate }), range: [0, 1], ...options });
const relativeError = (estimate, truth) => distance(estimate, truth) / norm(truth);
const TIGHT = { tolerance: 1e-8, maxIterations: 3000 };

function lowCpRank(shape, rank) {
  const [a, b, c] = shape.map((length, axis) => randomTensor([length, rank], axis + 1));
  return build(shape, (i, j, k) => sum(rank, (r) => at(a, i, r) * at(b, j, r) * at(c, k, r)));
}

it.each([[[30, 34, 9]], [[34, 30, 10]]])('tnn recovers a tensor of low tubal rank to 1e-6, at %j', async (shape) => {
  const truth = lowTubalRank(shape, 2);
  const result = await solve(truth, 0.6, { method: 'tnn', range: undefined, tolerance: 1e-8 });
  expect(result.report.converged).toBe(true);
  expect(relativeError(result, truth)).toBeLessThan(1e-6);
});

it.each([
  ['dctnn', 'dct', { method: 'dctnn' }],
  ['tnn with a skew matrix', skewMatrix(5), { method: 'tnn', transform: skewMatrix(5) }],
])('%s recovers a tensor of low rank under its transform', async (_, transform, options) => {
  const truth = await tProduct(randomTensor([30, 1, 5]), randomTensor([1, 30, 5], 2), { transform });
  expect(relativeError(await solve(truth, 0.7, { ...options, ...TIGHT }), truth)).toBeLessThan(1e-6);
});

it('tnn with the matrix of the DCT is dctnn, at any scale and with its rows repeated', async () => {
  const [truth, dct] = [randomTensor([8, 9, 6]), dctMatrix(6)];
  const expected = await solve(truth, 0.5, { method: 'dctnn' });
  for (const transform of [scaled(dct, 1e200), build([12, 6], (i, j) => at(dct, i % 6, j))]) {
    expect(relativeError(await solve(truth, 0.5, { method: 'tnn', transform }), expected)).toBeLessThan(1e-9);
  }
});

const unfoldedNorms = async (x) =>
  (await Promise.all([2, 1, 3].map(async (weight, axis) => weight * (await nuclearNorm(unfold(x, axis)))))).reduce(
    (a, b) => a + b,
  );

it.each([
  [{ method: 'tnn' }, (x) => nuclearNorm(x)],
  [{ method: 'dctnn' }, (x) => nuclearNorm(x, { transform: 'dct' })],
  [{ method: 'tnn', transform: skewMatrix(4) }, (x) => nuclearNorm(x, { transform: skewMatrix(4) })],
  [{ method: 'halrtc', weights: [2, 1, 3] }, unfoldedNorms],
])('no change to one gap lowers the objective of a convex method (%#)', async (options, objective) => {
  const tensor = build([4, 5, 4], (i, j, k) => ((i + 2 * j + k) % 4 === 0 ? NaN : Math.sin(i * j + k * k + i) + 1));
  const result = await complete(tensor, { ...options, ...TIGHT, range: [0, 1] });
  const least = await objective(result);
  for (const gap of [...tensor.data.keys()].filter((i) => Number.isNaN(tensor.data[i]))) {
    for (const nudge of [-1e-3, 1e-3]) {
      expect(
        await objective({ shape: result.shape, data: result.data.with(gap, result.data[gap] + nudge) }),
      ).toBeGreaterThan(least);
    }
  }
});

it('halrtc recovers a tensor of low multilinear rank', async () => {
  const truth = lowCpRank([20, 22, 18], 2);
  expect(
    relativeError(await solve(truth, 0.6, { method: 'halrtc', weights: [1, 1, 1], ...TIGHT }), truth),
  ).toBeLessThan(1e-6);
});

it.each([
  ['linear', 1],
  ['cubic', 4],
])('ftnn with the %s framelet at %i levels fills a lost frame of a still scene', async (framelet, levels) => {
  const scene = lowCpRank([12, 12, 1], 2);
  const truth = build([12, 12, 12], (i, j) => at(scene, i, j, 0));
  const mask = build(truth.shape, (i, j, k) => +(k !== 5));
  const result = await complete(truth, { method: 'ftnn', framelet, levels, mask, range: [0, 1], tolerance: 1e-6 });
  expect(relativeError(result, truth)).toBeLessThan(1e-4);
});

it('bcpf finds the rank of a noisy tensor, and fills it to below the noise', async () => {
  const truth = lowCpRank([20, 18, 16], 3);
  const noise = scaled(randomTensor(truth.shape, 9), 0.05);
  const noisy = { shape: truth.shape, data: truth.data.map((value, i) => value + noise.data[i]) };
  const mask = createMask(truth.shape, { rate: 0.4 });
  const { data, shape, report } = await complete(noisy, {
    method: 'bcpf',
    mask,
    range: [0, 1],
    rank: 20,
    tolerance: 1e-6,
  });
  expect(report.rank).toBe(3);
  const filled = { shape, data: data.map((value, i) => (mask.data[i] ? truth.data[i] : value)) };
  expect(distance(filled, truth)).toBeLessThan(0.3 * norm(noise));
});

it.each([[[24, 14, 12]], [[12, 14, 24]]])('trlrf recovers a tensor ring of %j', async (shape) => {
  const [a, b, c] = shape.map((length, axis) => randomTensor([length, 2, 2], axis + 1));
  const truth = build(shape, (i, j, k) =>
    sum(
      8,
      (links) =>
        at(a, i, links & 1, (links >> 1) & 1) *
        at(b, j, (links >> 1) & 1, links >> 2) *
        at(c, k, links >> 2, links & 1),
    ),
  );
  const result = await solve(truth, 0.5, { method: 'trlrf', rank: 3, lambda: 100 });
  expect(result.report.axis).toBe(shape.indexOf(24));
  expect(relativeError(result, truth)).toBeLessThan(0.01);
});

it('lrtc-tnn recovers whole lost lines of a tensor of low rank', async () => {
  const truth = lowCpRank([20, 22, 18], 2);
  const data = truth.data.map((value, at) => (((at % (22 * 18)) * 37) % 101 < 35 ? NaN : value));
  const result = await complete(
    { data, shape: truth.shape },
    { method: 'lrtc-tnn', truncation: 0.15, tolerance: 1e-7 },
  );
  expect(relativeError(result, truth)).toBeLessThan(1e-3);
});

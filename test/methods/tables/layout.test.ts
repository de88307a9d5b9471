import { expect, test } from 'vitest';
import { seededRandom } from '../../../ts/base/random.js';
import { findTable } from '../../../ts/methods/auto/route/tables.js';
import { resolveAxes } from '../../../ts/pipeline/axes.js';
import { sampleCube, sampleTraffic } from '../../../ts/samples/index.js';
import { field } from '../../support/fields.js';
import { generator, tableOf, weather } from '../../support/series.js';
import { damaged, dense, lowRank, mapped, permuted, tensorOf, video, waves } from '../../support/tensors.js';

/** The numbers of the axes of the rows, or undefined for a grid. */
function rowsOf({ data, shape, hints = {} }, options = {}) {
  return findTable(
    { values: data, shape, ...resolveAxes(shape, hints), observed: data.filter(Number.isFinite).length },
    options,
  ).layout?.rows.map(({ number }) => number);
}

const source = generator(11);
const hourly = tableOf(Object.values(weather(960, source)));
const traffic = damaged(sampleTraffic({ shape: [96, 14, 30] }), 0.5);
const roles = (...names) => ({ axes: names.map((role) => ({ role })) });

test.each([
  ['a series', waves([50]), [0]],
  ['weather', hourly, [0]],
  ['weather with time across', dense(permuted(hourly, [1, 0])), [1]],
  ['weather by day and hour', { ...hourly, shape: [40, 24, 4] }, [1, 0]],
  ['traffic', traffic, [0, 1]],
  ['traffic with the sensors first', dense(permuted(traffic, [2, 1, 0])), [2, 1]],
  [
    'car parks by opening hour and day',
    damaged(
      tensorOf([18, 60, 8], ([h, , p], random) => (h + 3 * random()) * (1 + ((5 * p) % 8))),
      ([, d, p]) => (d + 2 * p) % 5 === 0,
    ),
    [0, 1],
  ],
  ['a survey', tensorOf([90, 30], ([, j], random) => 10 ** (j % 4) * random()), [0]],
  ['named columns', { ...waves([40, 40]), hints: roles('time', 'variable') }, [0]],
  ['hints that do not fit', { ...hourly, hints: roles('space', 'space', 'band') }, [0]],
])('%s is a table', (_, tensor, rows) => expect(rowsOf(tensor)).toEqual(rows));

test.each([
  ['a map', waves([60, 200])],
  ['a noisy photo', mapped(waves([90, 80]), (value) => value + source.normal())],
  ['a photo with every second row lost', damaged(waves([90, 80]), ([i]) => i % 2)],
  ['a colour photo', waves([60, 50, 3])],
  ['a video', damaged(video([48, 56, 20]), 0.1)],
  ['a spectral cube', damaged(sampleCube({ shape: [40, 36, 44] }), 0.2)],
  [
    'a stack of unrelated pictures',
    tensorOf([30, 30, 20], ([i, j, k]) => Math.sin(i / 5 + k * k) * Math.cos(j / 6 + k ** 3)),
  ],
  ['a tensor of low rank', lowRank([40, 35, 30], 3)],
  ['maps in time', { ...waves([20, 40, 40]), hints: roles('time', undefined, undefined) }],
  ['a picture that a file calls one', { ...hourly, hints: roles('space', 'space') }],
])('%s is not', (_, tensor) => expect(rowsOf(tensor)).toBeUndefined());

test('fine texture is a grid where it stands still, or where whole lines of it are lost', () => {
  const random = seededRandom(3);
  const [ground, drift, streaks] = [
    [Infinity, 1, 1],
    [3, 3, 3],
    [8, 1],
  ].map((sizes) => field(sizes, random));
  const still = tensorOf([20, 30, 28], (index) => ground(index) + 0.1 * drift(index));
  expect(rowsOf(damaged(still, 0.9))).toBeUndefined();
  const matrix = tensorOf([150, 50], streaks);
  expect(rowsOf(damaged(matrix, 0.9))).toEqual([0]);
  expect(rowsOf(damaged(matrix, ([, j]) => j === 20))).toBeUndefined();
});

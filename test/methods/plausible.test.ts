// No wrong answer without a word: properties over generated grids, and the guard.
import { complete, fit } from 'dtnn';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../ts/base/random.js';
import { field, GAPS, sampled, SCENES, trivialError } from '../support/fields.js';
import { photo, texture } from '../support/scenes.js';
import { damaged, dense, gapError, mapped, permuted, tensorOf } from '../support/tensors.js';

const SHAPES = [
  [60, 44],
  [14, 24, 22],
  [9, 6, 14, 13],
];
const hintsFor = (shape) => ({
  axes: shape.map((_, axis) => ({ role: axis === 0 && shape.length > 2 ? 'time' : 'space' })),
});
const codesOf = ({ report }) => report.warnings.map(({ code }) => code);
const UNIT = 1e-3;
const inOtherUnits = (tensor) => mapped(tensor, (value) => UNIT * value + 0.03);
/** The first axis backwards. */
const reversed = ({ data, shape }) => {
  const size = data.length / shape[0];
  return { shape, data: data.map((_, at) => data[(shape[0] - 1 - Math.floor(at / size)) * size + (at % size)]) };
};

const CASES = SHAPES.flatMap((shape, s) =>
  Object.keys(GAPS).map((gaps, g) => [Object.keys(SCENES)[(s + g) % 3], shape, gaps, 10 * s + g]),
);

test.each(CASES)(
  '%s %j, %s: near the trivial fill at worst, and honest, however it is given',
  async (scene, shape, gaps, seed) => {
    const random = seededRandom(seed);
    const truth = sampled(shape, SCENES[scene](shape, random));
    const input = damaged(truth, GAPS[gaps](shape, random));
    const order = shape.map((_, axis) => shape.length - 1 - axis);
    const hints = hintsFor(shape);
    const ways = [
      [truth, input],
      [inOtherUnits(truth), { ...inOtherUnits(input), hints }, UNIT],
      [
        dense(permuted(truth, order)),
        { ...dense(permuted(input, order)), hints: { axes: order.map((axis) => hints.axes[axis]) } },
      ],
      [reversed(truth), { ...reversed(input), hints }],
    ];
    const trivial = trivialError(truth, input);
    const errors = [];
    for (const [right, given, unit = 1] of ways) {
      const result = await complete(given, { seed });
      const error = gapError(result, right, given) / unit;
      errors.push(error);
      expect(error).toBeLessThan(2 * trivial);
      if (!codesOf(result).includes('UNCERTAIN_ERROR'))
        expect(result.report.estimatedRmse / unit).toBeGreaterThan(error / 3);
      expect(codesOf(result)).not.toContain('IMPLAUSIBLE_FILL');
    }
    // They agree to within what the trivial fill is off by.
    expect(Math.max(...errors) - Math.min(...errors)).toBeLessThan(trivial);
  },
);

test('past the last frame the intervals widen, and still cover', async () => {
  const shape = [40, 24, 24];
  const truth = sampled(shape, field([9, 2, 2], seededRandom(1)));
  const input = { ...damaged(truth, ([t]) => t >= 34), hints: hintsFor(shape) };
  const { lower, upper } = (await complete(input, { interval: true })).interval;
  const inFrames = (first, end, measure) => {
    const positions = Array.from({ length: (end - first) * 576 }, (_, n) => first * 576 + n);
    return positions.reduce((sum, at) => sum + measure(at), 0) / positions.length;
  };
  const width = (at) => upper.data[at] - lower.data[at];
  expect(inFrames(39, 40, width)).toBeGreaterThan(2.5 * inFrames(34, 35, width));
  const coverage = inFrames(34, 40, (at) => +(lower.data[at] <= truth.data[at] && truth.data[at] <= upper.data[at]));
  expect(Math.abs(coverage - 0.9)).toBeLessThan(0.08);
});

test('slices that are lost through a steep peak are bridged, and do not fall to the mean', async () => {
  const truth = tensorOf([20, 22, 24], ([i, j, k], random) => {
    return 100 * Math.exp(-((i - 10) ** 2 + (j - 9) ** 2 + (k - 12) ** 2) / 8) + random();
  });
  const input = damaged(truth, ([, j]) => j === 10 || j === 11);
  expect(gapError(await complete(input), truth, input)).toBeLessThan(1.5 * trivialError(truth, input));
});

test('a grid whose error cannot be measured says so', async () => {
  const truth = tensorOf([5, 6], ([i, j]) => i * j);
  const result = await complete({ ...damaged(truth, ([i, j]) => i === 2 && j === 3), hints: hintsFor(truth.shape) });
  expect([result.report.estimatedRmse, codesOf(result)]).toEqual([null, ['UNCERTAIN_ERROR']]);
});

test('a fire is no bad reading, but a block of one undeclared fill value is', async () => {
  const isHot = ([i, j, k]) => i >= 10 && i < 15 && j >= 10 && j < 15 && k >= 4 && k < 9;
  const fire = tensorOf([32, 34, 14], (index, random) => 10 + random() + 500 * isHot(index));
  const result = await complete(
    damaged(fire, ([i, j, k]) => (i + 2 * j + 5 * k) % 7 === 3 || (i === 12 && j === 12 && k === 6)),
  );
  expect(result.data[(12 * 34 + 12) * 14 + 6]).toBeGreaterThan(400);
  const marked = mapped(fire, (value) => (value > 100 ? 9999 : value));
  expect((await complete(damaged(marked, ([i, j]) => i === 30 && j === 3))).report.outliers).toBe(125);
});

test('curves that each start anew are not joined end to start', async () => {
  const truth = tensorOf(
    [4, 3, 60],
    ([p, s, t], random) => (90 + 7 * ((p + 3 * s) % 4)) * (1 - Math.exp(-t / 20)) + random(),
  );
  const input = damaged(truth, ([p, s, t]) => (t === 59 && p < 2) || (t > 0 && (t + 5 * p + 7 * s) % 19 === 0));
  expect(gapError(await complete(input), truth, input)).toBeLessThan(1);
});

test.each([
  [64, 80],
  [63, 79],
])('a dead column of a raw frame of %i x %i is filled from its own colours', async (...shape) => {
  const colours = photo(shape, 8);
  const colourAt = (i, j) => (i % 2) + (j % 2);
  const truth = tensorOf(
    shape,
    ([i, j]) => colours.data[(i * shape[1] + j) * 3 + colourAt(i, j)] * (1 + colourAt(i, j)),
  );
  const input = damaged(truth, ([, j]) => j === 37);
  const usual = { data: truth.data.map((_, at) => (truth.data[at - 2] + truth.data[at + 2]) / 2) };
  const result = await complete(input);
  expect(gapError(result, truth, input)).toBeLessThan(1.3 * gapError(usual, truth, input));
  expect(result.data.every((value, at) => value === input.data[at] || Number.isNaN(input.data[at]))).toBe(true);
});

describe('classes', () => {
  const ground = texture(1, 4);
  const map = damaged(
    tensorOf([40, 44], ([i, j]) => [1, 4, 9][Math.floor(ground(i, j) / 25) % 3]),
    0.7,
  );
  const filledIn = ({ data }) => new Set(data.filter((_, at) => Number.isNaN(map.data[at])));

  test('that a hint declares stay classes', async () =>
    expect(filledIn(await complete({ ...map, hints: { kind: 'class' } }))).toEqual(new Set([1, 4, 9])));

  test('are not made up by bounds', async () => {
    expect(filledIn(await complete(map, { kinds: 'class', bounds: [2, 8] }))).toEqual(new Set([4]));
    await expect(complete(map, { kinds: 'class', bounds: [5, 8] })).rejects.toThrow(/No class/);
  });
});

test('the guard replaces a fill that does not fit, widens its interval, and says so', async () => {
  const shape = [16, 24, 24];
  const truth = sampled(shape, field([20, 2, 2], seededRandom(2)));
  const input = { ...damaged(truth, ([t]) => t === 15), hints: hintsFor(shape) };
  const model = await fit(input, { effort: 'fast' });
  // A matrix of low rank has nothing to say of a column that is lost altogether.
  const lessons = model.grid.lessons.map((lesson) => ({ ...lesson, weights: { lowRank: 1 } }));
  const result = await complete(input, { model: { ...model, grid: { ...model.grid, lessons } }, interval: true });
  expect(codesOf(result)).toContain('IMPLAUSIBLE_FILL');
  const error = gapError(result, truth, input);
  expect(error).toBeLessThan(1.2 * trivialError(truth, input));
  expect(result.interval.upper.data.at(-1) - result.interval.lower.data.at(-1)).toBeGreaterThan(4 * error);
});

test('so does the guard of series, where a model meets data that has moved on', async () => {
  const hints = { axes: [{ role: 'time' }, { role: 'variable' }] };
  const scene = (shift) => tensorOf([300, 2], ([t, c], random) => 5 * Math.sin(t / 40) + 0.1 * random() + shift * c);
  const model = await fit({ ...scene(0), hints });
  const weights = model.table.weights.map((own) => own.map((shares) => [...shares.map(() => 0), 1]));
  const estimators = [
    ...model.table.estimators,
    { id: 'mean', parameters: model.table.sets.map(() => ({ means: [0, 0] })) },
  ];
  const input = { ...damaged(scene(30), ([t, c]) => c === 1 && t >= 100 && t < 110), hints };
  const result = await complete(input, { model: { ...model, table: { ...model.table, estimators, weights } } });
  expect(codesOf(result)).toContain('IMPLAUSIBLE_FILL');
  expect(gapError(result, scene(30), input)).toBeLessThan(0.2);
});

describe('times', () => {
  const series = damaged(
    tensorOf([120], ([t]) => Math.sin(t / 9)),
    ([t]) => t % 10 === 5,
  );
  const withTimes = (timeAt) => ({
    ...series,
    hints: { axes: [{ role: 'time', times: Array.from(series.data, (_, t) => timeAt(t)) }] },
  });

  test.each([
    ['milliseconds', (t) => 1.7e12 + 6e4 * t],
    ['Dates', (t) => new Date(6e4 * t)],
  ])('as %s are understood', async (_, timeAt) =>
    expect((await complete(withTimes(timeAt), { maxGap: '5min' })).report).toMatchObject({ filled: 12, excluded: 0 }),
  );

  test('that leave nothing to fill are named', async () => {
    const { warnings } = (
      await complete(
        withTimes((t) => 6e4 * t),
        { maxGap: '5min' },
      )
    ).report;
    expect(warnings).toMatchObject([{ code: 'MOSTLY_EXCLUDED', message: expect.stringContaining('60000 seconds') }]);
  });
});

import { complete, completeFrames, completeRegions, fit } from 'dtnn';
import { describe, expect, test } from 'vitest';
import { copyOverlap, cut, whole } from '../../ts/base/regions.js';
import { pan, photo } from '../support/scenes.js';
import { damaged, dense, gapError, permuted, tensorOf, waves } from '../support/tensors.js';

const saved = (model) => JSON.parse(JSON.stringify(model));
const roles = (...names) => ({ axes: names.map((role) => ({ role })) });
const covered = ({ interval: { lower, upper } }, truth, input) => {
  const gaps = [...input.data.keys()].filter((at) => Number.isNaN(input.data[at]));
  return gaps.filter((at) => lower.data[at] <= truth.data[at] && truth.data[at] <= upper.data[at]).length / gaps.length;
};

const options = { effort: 'fast' };
const model = await fit(damaged(pan([48, 56, 12], [0.3, 1.2]), 0.5), options);

describe("a grid's model", () => {
  const truth = pan([56, 72, 10], [0.5, 1], 2);
  const input = damaged(truth, 0.5);

  test('is plain data', () => expect(saved(model)).toStrictEqual(model));

  test('fills a clip of another shape as well as a new fit, and knows its error', async () => {
    const [result, anew] = [
      await complete(input, { model: saved(model), interval: true }),
      await complete(input, options),
    ];
    const error = gapError(result, truth, input);
    expect(error).toBeLessThan(1.04 * gapError(anew, truth, input));
    expect(Math.abs(Math.log(result.report.estimatedRmse / error))).toBeLessThan(Math.log(1.25));
    expect(Math.abs(covered(result, truth, input) - 0.9)).toBeLessThan(0.05);
    expect(result.report.route[0].choice).toMatch(/Nothing was learned/);
  });

  test('serves other units', async () => {
    const small = { ...input, data: input.data.map((value) => value / 256) };
    const [ours, theirs] = await Promise.all([input, small].map((tensor) => complete(tensor, { model })));
    expect(256 * theirs.report.estimatedRmse).toBeCloseTo(ours.report.estimatedRmse, 3);
  });

  test('also has a plan for the kind of gap that its data lacked', async () => {
    const holed = damaged(truth, ([i, j, k]) => (i >> 3) % 3 === 1 && ((j >> 3) + k) % 4 === 1);
    const result = await complete(holed, { model });
    const error = gapError(result, truth, holed);
    expect(error).toBeLessThan(5);
    expect(Math.abs(Math.log(result.report.estimatedRmse / error))).toBeLessThan(Math.log(2));
  });

  test('keeps the axis that it was fitted along', async () => {
    const framesFirst = await fit(dense(permuted(pan([32, 36, 34], [0, 1]), [2, 0, 1])), { ...options, axis: 0 });
    expect((await complete(damaged(waves([30, 28, 6]), 0.7), { model: framesFirst })).report.axis).toBe(0);
  });

  test('is taken by regions and by streams', async () => {
    const hints = roles('space', 'space', 'time');
    const result = { ...whole(input.shape), data: input.data.slice() };
    const source = {
      shape: input.shape,
      hints,
      read: (region) => cut({ ...whole(input.shape), data: input.data }, region),
    };
    await completeRegions(source, { write: (region) => copyOverlap(region, result) }, { model });
    expect(result.data).toEqual((await complete({ ...input, hints }, { model })).data);

    const frames = Array.from({ length: 10 }, (_, k) =>
      tensorOf([56, 72], ([i, j]) => input.data[(i * 72 + j) * 10 + k]),
    );
    let [report, k] = [undefined, 0];
    for await (const { data } of completeFrames(frames, { model, onReport: (own) => (report = own) })) {
      data.forEach((value, pixel) => (result.data[10 * pixel + k] = value));
      k++;
    }
    expect(gapError(result, truth, input)).toBeLessThan(1.2 * report.estimatedRmse);
    expect(report.route[0].choice).toMatch(/Nothing was learned/);
  });
});

test('a model can be fitted on a picture without gaps', async () => {
  const truth = photo([72, 80]);
  const input = damaged(truth, ([i, j]) => i % 24 > 15 && j % 26 > 17);
  const [result, anew] = [await complete(input, { model: await fit(truth, options) }), await complete(input, options)];
  expect(gapError(result, truth, input)).toBeLessThan(1.1 * gapError(anew, truth, input));
});

describe('a model is refused, with the cause,', () => {
  const input = damaged(waves([20, 22, 8]), 0.5);
  const changed = (change) => {
    const copy = saved(model);
    change(copy, copy.grid.lessons[0]);
    return copy;
  };

  test.each([
    ['if it is none', { a: 1 }, /no model/],
    ['from a later version', { ...model, version: 2 }, /version 2.*Update/],
    [
      'with an unknown estimator',
      changed((_, lesson) => (lesson.weights.magic = 0.1)),
      /damaged at grid.lessons.0.weights/,
    ],
    ['with weights that are no shares', changed((_, lesson) => (lesson.weights.smooth = 7)), /more than 1/],
    ['with a list cut short', changed((_, lesson) => lesson.errors.coefficients.pop()), /errors.coefficients/],
    ['with a number lost', changed((_, lesson) => (lesson.errors.factor = null)), /errors.factor/],
    ['with a depth that it has not', changed(({ grid }) => (grid.depthAxis = 3)), /none of its axes/],
  ])('%s', (_, wrong, message) =>
    expect(complete(input, { model: wrong })).rejects.toMatchObject({
      code: 'INVALID_MODEL',
      message: expect.stringMatching(message),
    }),
  );

  test.each([
    ['for a picture', waves([30, 30]), /a stack .* but the data is one picture/],
    ['for a table', { ...waves([30, 4]), hints: roles('time', 'variable') }, /a grid, but the data is a table/],
  ])('%s', (_, tensor, message) =>
    expect(complete({ ...tensor, data: damaged(tensor, 0.5).data }, { model })).rejects.toMatchObject({
      code: 'MODEL_MISMATCH',
      message: expect.stringMatching(message),
    }),
  );
});

test.each([
  [{ interval: true }, 'UNKNOWN_OPTION'],
  [{ method: 'dtnn' }, 'INVALID_OPTION'],
])('fit refuses %j', (given, code) => expect(fit(waves([20, 20]), given)).rejects.toMatchObject({ code }));

test('fit refuses data that teaches nothing', () =>
  expect(
    fit([
      [1, 1],
      [1, null],
    ]),
  ).rejects.toThrow(/nothing for a model/));

import { existsSync, readFileSync } from 'node:fs';
import { complete } from 'dtnn';
import { read } from 'dtnn/io';
import { createMask, dictionaryError, rmse } from 'dtnn/metrics';
import { describe, expect, test } from 'vitest';
import { sampleFromAtoms } from '../../ts/samples/index.js';
import { damaged, dense, gapError, largestDifference, mapped, permuted, tensorOf, video } from '../support/tensors.js';

const truth = video([21, 26, 9]);
const input = damaged(truth, 0.5);
const run = (options, tensor = input) => complete(tensor, { method: 'dtnn', ...options });
const errorOf = async (options) => gapError(await run(options), truth, input);
const mean = truth.data.reduce((sum, value) => sum + value, 0) / truth.data.length;
const blindError = gapError(
  mapped(truth, () => mean),
  truth,
  input,
);

const golden = new URL('../../../shared/yardstick/golden.npz', import.meta.url);
test.skipIf(!existsSync(golden)).each([1, 6, 11, 45])(
  'exact matches the reference after %i iterations',
  async (count) => {
    const files = [{ name: 'golden.npz', bytes: readFileSync(golden) }];
    const get = async (variable) => {
      const { data, shape } = await read(files, { variable });
      return { data, shape };
    };
    const asCodes = async (name) => dense(permuted(await get(name), [1, 2, 0]));
    const start = await get('x0');
    const given = {
      mask: await get('mask'),
      start,
      dictionary: await get('d0'),
      codes: await asCodes('z0'),
      range: [0, 1],
    };
    const { data, model, history } = await run(
      { ...given, solver: 'exact', maxIterations: count, tolerance: 0, model: true, history: true },
      start,
    );

    expect(largestDifference(data, (await get(`x${count}`)).data)).toBeLessThan(1e-8);
    expect(largestDifference(model.dictionary.data, (await get(`d${count}`)).data)).toBeLessThan(1e-8);
    expect(largestDifference(model.codes.data, (await asCodes(`z${count}`)).data)).toBeLessThan(1e-8);
    expect(largestDifference(history.objective, (await get('objective')).data.subarray(0, count))).toBeLessThan(1e-8);
  },
);

describe.each([
  { solver: 'exact', rounding: 1e-12 },
  { solver: 'factored', rounding: 1e-5 },
])('$solver', ({ solver, rounding }) => {
  test.each(['nuclear', 'l1', 'l12'])('the objective never rises at a fixed beta, with %s coding', async (coding) => {
    const options = {
      solver,
      coding,
      preset: 'reproduced',
      betaGrowth: 1,
      maxIterations: 40,
      tolerance: 0,
      history: true,
    };
    const { objective } = (await run(options)).history;
    expect(objective).toHaveLength(40);
    objective.slice(1).forEach((value, i) => expect(value).toBeLessThanOrEqual(objective[i] * (1 + rounding)));
    expect(objective.at(-1)).toBeLessThan(objective[10]);
  });

  test('the model has atoms of unit norm, and rebuilds the result', async () => {
    const { data, model } = await run({ solver, preset: 'reproduced', atoms: 19, model: true });
    const { dictionary, codes, offset, scale } = model;
    expect([dictionary.shape, codes.shape]).toEqual([
      [9, 19],
      [21, 26, 19],
    ]);
    const atoms = [...Array(19).keys()];
    for (const atom of atoms) {
      expect(Math.abs(Math.hypot(...dictionary.data.filter((_, at) => at % 19 === atom)) - 1)).toBeLessThan(rounding);
    }
    const rebuilt = tensorOf(truth.shape, ([i, j, k]) =>
      atoms.reduce(
        (sum, atom) => sum + scale * dictionary.data[k * 19 + atom] * codes.data[(i * 26 + j) * 19 + atom],
        offset,
      ),
    );
    expect(largestDifference(rebuilt.data, data)).toBeLessThan(0.02 * scale);
  });

  test('it stops at the first iteration whose relative changes are all under the tolerance', async () => {
    const { history, report } = await run({ solver, preset: 'reproduced', tolerance: 2e-3, history: true });
    const largest = history.codesChange.map((change, i) =>
      Math.max(change, history.dictionaryChange[i], history.estimateChange[i]),
    );
    expect(report.converged).toBe(true);
    expect(largest.findIndex((change, i) => i >= 10 && change < 2e-3)).toBe(report.iterations - 1);
  });

  test('the same seed gives the same bits, and another does not', async () => {
    const [a, b, other] = await Promise.all([7, 7, 8].map((seed) => run({ solver, seed })));
    expect(a.data).toEqual(b.data);
    expect(a.data).not.toEqual(other.data);
  });
});

test('the two solvers reach much the same answer', async () => {
  const [exact, factored] = [await errorOf({ solver: 'exact' }), await errorOf({ preset: 'reproduced' })];
  expect(exact).toBeLessThan(blindError / 3);
  expect(Math.abs(factored / exact - 1)).toBeLessThan(0.1);
});

test("the printed preset follows the paper's schedule, counted after its ten opening iterations", async () => {
  const { beta } = (await run({ preset: 'printed', maxIterations: 42, tolerance: 0, history: true })).history;
  expect([24, 25, 30, 35, 39].map((i) => beta[i])).toEqual([10, 15, 22.5, 33.75, 33.75]);
  expect(beta[41]).toBeCloseTo(33.75 * 1.2 ** 2);
});

describe('the recovery preset', () => {
  const shape = [24, 24, 24];
  const { tensor, dictionary } = sampleFromAtoms({ shape, atoms: 30, rank: 2 });
  const size = Math.hypot(...tensor.data) / Math.sqrt(tensor.data.length);
  const options = { atoms: 30, mask: createMask(shape, { rate: 0.8 }), model: true, history: true };

  test.each([1, 1e-9, 3e7])('finds more atoms than a tube has entries, in units of %d, and stops', async (unit) => {
    const scaled = { shape, data: tensor.data.map((value) => value * unit) };
    const result = await run({ ...options, preset: 'recovery' }, scaled);
    expect(dictionaryError(dictionary, result.model.dictionary)).toBeLessThan(0.005);
    expect(rmse(scaled, result, { mask: options.mask })).toBeLessThan(0.05 * size * unit);
    expect([result.model.offset, result.report.converged]).toEqual([0, true]);
  });

  test('raises beta only after an iteration that met the tolerance', async () => {
    const { history } = await run({ ...options, preset: 'recovery' }, tensor);
    const { beta, codesChange, dictionaryChange, estimateChange } = history;
    const isSettled = (at) => Math.max(codesChange[at], dictionaryChange[at], estimateChange[at]) < 1e-3;
    expect(beta.slice(1).map((next, at) => next > beta[at])).toEqual(beta.slice(1).map((_, at) => isSettled(at)));
  });

  test('holds the atoms, and ends, if they have not settled in 400 iterations', async () => {
    const small = sampleFromAtoms({ shape: [12, 12, 12], atoms: 30, rank: 3 }).tensor;
    const mask = createMask(small.shape, { rate: 0.5 });
    const { history, report } = await run({ preset: 'recovery', atoms: 30, mask, history: true }, small);
    expect(history.dictionaryChange.findLastIndex((change) => change > 0)).toBe(399);
    expect(report.converged).toBe(true);
  });

  test('fills constant data with the constant', async () => {
    const { data } = await run({ ...options, preset: 'recovery' }, { shape, data: tensor.data.map(() => 7) });
    expect(new Set(data)).toEqual(new Set([7]));
  });
});

test('a better start gives a better answer', async () => {
  const [given, smooth, linear, random] = await Promise.all(
    [truth, 'smooth', 'linear', 'random'].map((start) => errorOf({ start })),
  );
  expect(given).toBeLessThan(Math.min(smooth, linear));
  expect(Math.max(smooth, linear)).toBeLessThan(Math.min(random, blindError / 3));
  expect(await errorOf({ dictionary: 'random' })).toBeLessThan(blindError / 2);
});

test('`axis` makes another axis the tube', async () => {
  const turned = await run({ axis: 0 }, permuted(input, [2, 0, 1]));
  expect(turned.report.axis).toBe(0);
  expect(dense(permuted(turned, [1, 2, 0])).data).toEqual((await run({})).data);
});

test('tiles give the same bits for any number of workers', async () => {
  const [one, three] = await Promise.all([1, 3].map((workers) => run({ tile: 12, overlap: 4, workers })));
  expect(one.report.tiles).toBe(9);
  expect(one.data).toEqual(three.data);
  expect(gapError(one, truth, input)).toBeLessThan(blindError / 3);
});

import { complete } from 'dtnn';
import { describe, expect, test } from 'vitest';
import { damaged, gapError, mapped, video, waves } from '../support/tensors.js';

const truth = video([60, 70, 12]);
const input = damaged(truth, 0.4);
const warningsOf = async (tensor, options = {}) => (await complete(tensor, options)).report.warnings;

describe.each(['auto', 'dtnn'])('%s', (method) => {
  test('reports progress that rises to 1', async () => {
    const seen = [];
    const { report } = await complete(input, { method, onProgress: (progress) => seen.push(progress) });
    const fractions = seen.map(({ fraction }) => fraction);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(seen[0]).toEqual({ fraction: 0, stage: 'preparing', etaSeconds: null });
    expect(seen.some(({ stage }) => stage === 'solving')).toBe(true);
    expect(seen.at(-1)).toEqual({ fraction: 1, stage: 'done', etaSeconds: 0 });
    expect(JSON.parse(JSON.stringify(report))).toEqual(report);
  });

  test('gives previews that are copies, in the units of the data, and change nothing', async () => {
    const previews = [];
    const onPreview = ({ data, shape }) => {
      previews.push({ data: data.slice(), shape });
      data.fill(0);
    };
    const result = await complete(input, { method, onPreview });
    expect(result.data).toEqual((await complete(input, { method })).data);
    const [first] = previews;
    expect(first.shape).toEqual(input.shape);
    const reached = mapped(input, (value, at) => (Number.isNaN(first.data[at]) ? 0 : value));
    expect(gapError(first, truth, reached)).toBeLessThan(25);
  });

  test('rejects with what a preview callback throws', async () => {
    const onPreview = () => {
      throw new RangeError('full');
    };
    await expect(complete(input, { method, onPreview })).rejects.toThrow(RangeError);
  });
});

describe('warnings', () => {
  const cube = waves([20, 18, 10]);

  test('ordinary gaps give none', async () => {
    expect(await warningsOf(damaged(cube, 0.2))).toEqual([]);
  });

  test('empty slices are named', async () => {
    expect(await warningsOf(damaged(cube, ([i, , k]) => i === 7 || k === 3 || k === 4))).toEqual([
      { code: 'EMPTY_SLICES', message: expect.stringContaining('index 7 of axis 0') },
      { code: 'EMPTY_SLICES', message: expect.stringContaining('indices 3, 4 of axis 2') },
    ]);
  });

  test('dead pixels are counted', async () => {
    expect(await warningsOf(damaged(cube, { pattern: 'tubes', rate: 0.75 }))).toEqual([
      { code: 'EMPTY_TUBES', message: expect.stringContaining('90 of 360 lines along axis 2'), options: ['exclude'] },
    ]);
  });

  test('too few observations leave the error unknown', async () => {
    const { report } = await complete(damaged(waves([6, 6, 4]), 0.08));
    expect(report.warnings[0].code).toBe('FEW_OBSERVATIONS');
    expect(report.estimatedRmse).toBeNull();
  });

  test('a cap that comes before the tolerance', async () => {
    const { report } = await complete(damaged(cube, 0.5), { method: 'dtnn', maxIterations: 5 });
    expect(report).toMatchObject({ iterations: 5, converged: false, warnings: [{ code: 'NOT_CONVERGED' }] });
  });

  test('a few huge readings are kept, named, and do no harm', async () => {
    const spots = [...input.data.keys()].filter((at) => at % 9001 === 0 && !Number.isNaN(input.data[at]));
    const wild = mapped(input, (value, at) => (spots.includes(at) ? [1e12, -1e6][at % 2] : value));
    const [clean, result] = [await complete(input), await complete(wild)];
    expect(spots.map((at) => result.data[at])).toEqual(spots.map((at) => wild.data[at]));
    expect(result.report.warnings).toEqual([
      { code: 'OUTLIERS', message: expect.stringMatching(`^${spots.length} reading`), options: ['outliers'] },
    ]);
    expect(gapError(result, truth, input)).toBeLessThan(1.05 * gapError(clean, truth, input));
  });

  test('a heavy tail is not taken for outliers', async () => {
    const peak = mapped(cube, (_, at) => 1e4 / (1 + (at - 1800) ** 2 / 4));
    expect(await warningsOf(damaged(peak, 0.8))).toEqual([]);
  });
});

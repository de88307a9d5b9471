import { complete } from 'dtnn';
import { describe, expect, test } from 'vitest';
import { damaged, mapped, tensorOf, waves } from '../support/tensors.js';

const truth = waves([20, 18, 10]);
const holed = damaged(truth, 0.6);
const positions = [...truth.data.keys()];

describe('intervals', () => {
  test('hold the fill, keep to the bounds, equal the observations, and are empty where the result is', async () => {
    const exclude = tensorOf([20, 18], ([i]) => Number(i === 0));
    const { data, interval } = await complete(holed, { interval: 0.8, bounds: [-1, 1], exclude });
    const [lower, upper] = [interval.lower.data, interval.upper.data];
    expect(interval).toMatchObject({ level: 0.8, lower: { shape: truth.shape }, upper: { shape: truth.shape } });
    const isRight = (at) => {
      if (at < 180) return Number.isNaN(lower[at]) && Number.isNaN(upper[at]);
      if (!Number.isNaN(holed.data[at])) return lower[at] === holed.data[at] && upper[at] === holed.data[at];
      return -1 <= lower[at] && lower[at] <= data[at] && data[at] <= upper[at] && upper[at] <= 1;
    };
    expect(positions.filter((at) => !isRight(at))).toEqual([]);
    expect(positions.some((at) => lower[at] < upper[at])).toBe(true);
  });

  test('are given even with nothing to fill', async () => {
    const { interval } = await complete(truth, { interval: true });
    expect(interval).toEqual({ level: 0.9, lower: truth, upper: truth });
  });

  test.each([
    [{ interval: 90 }, /probability/],
    [{ interval: true, method: 'tnn' }, /belongs to "auto"/],
    [{ outliers: 'replace', method: 'dtnn' }, /belongs to "auto"/],
  ])('%o is refused', (options, message) => expect(complete(holed, options)).rejects.toThrow(message));
});

describe('wild readings', () => {
  const spots = positions.filter((at) => !Number.isNaN(holed.data[at])).filter((_, nth) => nth % 700 === 350);
  const spoil = (tensor) => mapped(tensor, (value, at) => (spots.includes(at) ? 1e6 : value));

  test.each(['auto', 'tnn'])('are counted, marked and kept by %s', async (method) => {
    const { data, outliers, report } = await complete(spoil(holed), { method });
    expect(spots.map((at) => [data[at], outliers.data[at]])).toEqual(spots.map(() => [1e6, 1]));
    expect(report.outliers).toBe(outliers.data.reduce((sum, bad) => sum + bad));
    expect(report.warnings.filter(({ code }) => code === 'OUTLIERS')).toHaveLength(1);
  });

  test('are replaced, also in data without gaps', async () => {
    const { data, report, interval } = await complete(spoil(truth), { outliers: 'replace', interval: true });
    for (const at of spots) {
      expect(Math.abs(data[at] - truth.data[at])).toBeLessThan(0.1);
      expect(interval.upper.data[at]).toBeLessThan(3);
    }
    expect(report).toMatchObject({ filled: 0, outliers: spots.length });
    expect(report.warnings.map(({ code }) => code)).not.toContain('NOTHING_MISSING');
  });

  test('are learned from if they are trusted', async () => {
    const { data, outliers, report } = await complete(spoil(holed), { outliers: 'trust' });
    expect([outliers, report.outliers]).toEqual([undefined, undefined]);
    expect(positions.some((at) => Number.isNaN(holed.data[at]) && data[at] > 10)).toBe(true);
  });
});

describe('warnings', () => {
  const messagesOf = async (tensor, ...axes) => {
    const { report } = await complete({ ...tensor, hints: { axes } }, { method: 'halrtc', maxIterations: 1 });
    return report.warnings.filter(({ code }) => code !== 'NOT_CONVERGED').map(({ message }) => message);
  };
  const plane = ['height', 'width'].map((name) => ({ role: 'space', name }));

  test('say nothing of a scratch or a lost row of a photo', async () => {
    const scratched = damaged(waves([30, 30, 3]), ([i, j]) => Math.abs(i - j) < 2);
    expect(await messagesOf(scratched)).toEqual([]);
    expect(
      await messagesOf(
        damaged(scratched, ([i]) => i === 4),
        ...plane,
        { role: 'channel' },
      ),
    ).toEqual([]);
  });

  test('name frames, and places that no frame shows', async () => {
    const clip = damaged(truth, ([i, j, k]) => k === 3 || (i < 10 && j < 9));
    expect(await messagesOf(clip, ...plane, { role: 'time', name: 'frame' })).toEqual([
      expect.stringContaining('observed at frame 3.'),
      expect.stringContaining('90 of 360 places are not observed in any frame'),
    ]);
  });

  test("name a table's dead column and its long outage, but not its empty rows", async () => {
    const time = { role: 'time', times: Array.from({ length: 100 }, (_, i) => Date.UTC(2024, 2, 1, i) / 1000) };
    const columns = { role: 'variable', name: 'column', labels: ['wind', 'rain\u001b', 'sun'] };
    const table = damaged(waves([100, 3]), ([i]) => i % 9 === 4);
    expect(await messagesOf(table, time, columns)).toEqual([]);
    expect(
      await messagesOf(
        damaged(table, ([i, j]) => j === 1 || (i >= 51 && i < 80)),
        time,
        columns,
      ),
    ).toEqual([
      expect.stringContaining('29 steps in a row, from around 2024-03-03'),
      expect.stringContaining("observed at column 'rain '."),
    ]);
  });
});

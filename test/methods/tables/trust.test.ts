import { complete } from 'dtnn';
import { describe, expect, test } from 'vitest';
import { columnOf, errorIn, fillsOf, generator, linear, rounded, series, tableOf, wave } from '../../support/series.js';

const { drift, normal, random, withRuns } = generator(12);
const ROWS = 1500;
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

describe('intervals', async () => {
  const level = drift(ROWS, 0.95);
  const truth = {
    flow: rounded(series(ROWS, (t) => Math.max(300 * (1.1 + wave(t, 24)) * (1 + 0.15 * normal()), 0))),
    depth: level,
    vane: drift(ROWS, 0.9).map((x) => (360 + 25 * x) % 360),
    open: drift(ROWS, 0.8).map((x) => +(x > 0)),
  };
  const holed = Object.values(truth).map((column) => withRuns(column, 90, 8));
  const { interval } = await complete(tableOf(holed), { interval: 0.8, effort: 'fast' });
  const [lower, upper] = [interval.lower, interval.upper].map((bounds) => holed.map((_, n) => columnOf(bounds, n)));
  const widthsOf = (n, where) =>
    fillsOf(
      series(ROWS, (t) => (where(t) ? upper[n][t] - lower[n][t] : NaN)),
      holed[n],
    ).filter(Number.isFinite);

  test.each(Object.keys(truth).map((name, n) => [name, n]))('hold about their share of %s', (name, n) => {
    const turns = name === 'vane' ? [-360, 0, 360] : [0];
    const held = truth[name].map((x, t) => +turns.some((turn) => x + turn >= lower[n][t] && x + turn <= upper[n][t]));
    expect(Math.abs(mean(fillsOf(held, holed[n])) - 0.8)).toBeLessThan(0.09);
  });

  test('are wide at busy hours and deep in a gap, and keep to the kind', () => {
    expect(mean(widthsOf(0, (t) => wave(t, 24) > 0.7))).toBeGreaterThan(
      2.5 * mean(widthsOf(0, (t) => wave(t, 24) < -0.7)),
    );
    const isDeep = (t) => [-2, -1, 1, 2].every((step) => Number.isNaN(holed[1][t + step]));
    expect(mean(widthsOf(1, isDeep))).toBeGreaterThan(1.2 * mean(widthsOf(1, (t) => !isDeep(t))));
    expect([...lower[0], ...upper[0]].every((count) => Number.isInteger(count) && count >= 0)).toBe(true);
  });
});

describe('spikes', () => {
  const noise = drift(600, 0.95);
  const truth = series(600, (t) => 20 + 3 * wave(t, 24) + noise[t]);
  const holed = withRuns(truth, 25, 4);
  const rows = [...holed.keys()]
    .filter((t) => t > 9 && Number.isNaN(holed[t - 1]) && holed[t] && holed[t + 1])
    .slice(0, 4);
  const spike = (column) => column.map((value, t) => (rows.includes(t) ? value + 16 : value));
  const foundIn = ({ outliers }) => [...(outliers?.data.keys() ?? [])].filter((at) => outliers.data[at]);

  test('beside gaps are found, kept and not learned from, unless trusted', async () => {
    const result = await complete(spike(holed));
    expect(foundIn(result)).toEqual(rows);
    expect(rows.map((t) => result.data[t])).toEqual(rows.map((t) => truth[t] + 16));
    expect(errorIn([...result.data], truth, holed)).toBeLessThan(errorIn(linear(holed), truth, holed));
    expect(foundIn(await complete(spike(holed), { outliers: 'trust' }))).toEqual([]);
  });

  test('are replaced on request, in data without gaps too', async () => {
    const { data } = await complete(spike(truth), { outliers: 'replace' });
    expect(Math.max(...truth.map((value, t) => Math.abs(data[t] - value)))).toBeLessThan(1);
  });

  test.each([
    ['an event that every sensor records', [spike(holed), spike(truth), spike(noise)]],
    ['a nightly peak', [holed.map((value, t) => value + (t % 24 === 3 ? 15 : 0))]],
    [
      'showers',
      [
        withRuns(
          series(600, () => (random() < 0.8 ? 0 : -Math.log(random()) * 2)),
          9,
          3,
        ),
      ],
    ],
  ])('%s is none', async (_, columns) => {
    expect(foundIn(await complete(tableOf(columns), { effort: 'fast' }))).toEqual([]);
  });
});

test('a gap far longer than any that can be hidden gets a warning', async () => {
  const { report } = await complete(drift(200, 0.9).map((value, t) => (t > 30 && t < 170 ? NaN : value)));
  expect(report.warnings.map(({ code }) => code)).toEqual(['UNCERTAIN_ERROR']);
});

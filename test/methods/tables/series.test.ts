import { complete } from 'dtnn';
import { describe, expect, test } from 'vitest';
import { columnOf, errorIn, fillsOf, generator, linear, series, tableOf, wave, weather } from '../../support/series.js';

/** The error of the default method on one series, as a share of that of straight lines. */
async function againstLinear(truth, holed, rows) {
  const { data, report } = await complete({
    data: Float64Array.from(holed),
    shape: [holed.length],
    hints: rows && { axes: [rows] },
  });
  return { ratio: errorIn([...data], truth, holed) / errorIn(linear(holed, rows?.times), truth, holed), report };
}

describe('a bare table in mixed units', async () => {
  const source = generator(2);
  const truth = Object.values(weather(720, source));
  const holed = truth.map((column) => source.withRuns(column, 30, 6));
  const result = await complete(tableOf(holed));
  const errors = truth.map((column, n) => errorIn(columnOf(result, n), column, holed[n]));

  test('has no column much worse than straight lines, and related ones far better', () => {
    const ratios = errors.map((error, n) => error / errorIn(linear(holed[n]), truth[n], holed[n]));
    expect(Math.max(...ratios)).toBeLessThan(1.15);
    expect(Math.max(ratios[0], ratios[1])).toBeLessThan(0.75);
  });

  test('has the error of each variable told to a factor of 1.5', () => {
    const { variables } = result.report.table;
    expect(variables.map(({ filled }) => filled)).toEqual(holed.map((column) => fillsOf(column, column).length));
    variables.slice(0, 3).forEach(({ estimatedRmse }, n) => {
      expect(Math.abs(Math.log(estimatedRmse / errors[n]))).toBeLessThan(Math.log(1.5));
    });
  });

  test('is not changed by the units of one column', async () => {
    const changed = await complete(
      tableOf(
        holed.with(
          2,
          holed[2].map((pascals) => pascals / 100),
        ),
      ),
    );
    for (const n of [0, 1, 3])
      expect(errorIn(columnOf(changed, n), columnOf(result, n), holed[n])).toBeLessThan(0.1 * errors[n]);
  });

  test.each([1, 3])('gets the same bits from %i workers', async (workers) => {
    const again = await complete(tableOf(holed), { workers });
    expect(again.data).toEqual(result.data);
    expect(again.report.table).toEqual(result.report.table);
  });

  test('keeps a wild reading from the fill', async () => {
    const row = holed[1].findIndex(Number.isNaN) - 1;
    const spoiled = await complete(tableOf(holed.with(1, holed[1].with(row, -9999))));
    expect(columnOf(spoiled, 1)[row]).toBe(-9999);
    expect(errorIn(columnOf(spoiled, 1), truth[1], holed[1])).toBeLessThan(1.2 * errors[1]);
    expect(spoiled.report.warnings).toMatchObject([{ code: 'OUTLIERS', message: expect.stringMatching(/^1 reading/) }]);
    expect(result.report.warnings).toEqual([]);
  });
});

describe('time', () => {
  test.each([4, 7, 12, 24, 37, 12.42])('a period of %d is found and used', async (period) => {
    const { drift, withRuns } = generator(3);
    const noise = drift(900, 0.7);
    const truth = series(900, (t) => 3 * wave(t, period) + wave(2 * t + 1, period) + 0.4 * noise[t]);
    const { ratio, report } = await againstLinear(truth, withRuns(truth, 12, 20));
    expect(report.table.periods[0]).toBeCloseTo(period, 1);
    expect(ratio).toBeLessThan(0.25);
  });

  test('a week is found behind a day', async () => {
    const { normal, withRuns } = generator(4);
    const truth = series(24 * 70, (t) => (2 + wave(t, 24)) * (Math.floor(t / 24) % 7 < 5 ? 10 : 6) + normal());
    expect((await againstLinear(truth, withRuns(truth, 10, 30))).report.table.periods).toEqual([24, 168]);
  });

  test('a random walk gets no period, and loses little to straight lines even with a false hint', async () => {
    const { drift, withRuns } = generator(5);
    const truth = drift(1500, 0.999);
    const holed = withRuns(truth, 60, 8);
    expect((await againstLinear(truth, holed)).report.table.periods).toEqual([]);
    expect((await againstLinear(truth, holed, { role: 'time', period: 7 })).ratio).toBeLessThan(1.05);
  });

  test('a trend and a growing season go on at open ends', async () => {
    const { normal } = generator(6);
    const truth = series(144, (t) => (100 + 3 * t) * (1 + 0.2 * wave(t, 12)) + 2 * normal());
    expect(
      (
        await againstLinear(
          truth,
          truth.map((value, t) => (t < 6 || t > 132 ? NaN : value)),
        )
      ).ratio,
    ).toBeLessThan(0.4);
  });

  test('uneven stamps are taken at their real times', async () => {
    const { random, withRuns } = generator(7);
    let now = 0;
    const times = series(400, () => (now += 1 + 60 * random() ** 3));
    const truth = times.map((time) => Math.sin(time / 150) + Math.sin(time / 97));
    expect((await againstLinear(truth, withRuns(truth, 40, 3), { role: 'time', times })).ratio).toBeLessThan(0.4);
  });

  test('the end of a day is linked to the start of the next', async () => {
    const truth = generator(8).drift(24 * 80, 0.99);
    const holed = truth.map((value, t) => ((t + 1) % 72 < 2 && t > 9 && t < 1900 ? NaN : value));
    const { data } = await complete({ data: Float64Array.from(holed), shape: [80, 24] });
    expect(errorIn([...data], truth, holed)).toBeLessThan(1.1 * errorIn(linear(holed), truth, holed));
  });
});

test('a wide table is filled from the related columns, wherever they are', async () => {
  const { drift, normal, withRuns } = generator(9);
  const causes = series(4, () => drift(300, 0.9));
  const truth = series(200, (n) => causes[(n * 7) % 4].map((x) => (n + 1) * (x + 0.1 * normal())));
  const holed = truth.map((column) => withRuns(column, 1, 40));
  const result = await complete(tableOf({ ...holed }, { role: 'time' }), { effort: 'fast' });
  const errors = truth.map((_, n) => errorIn(columnOf(result, n), truth[n], holed[n]) / (n + 1));
  // The noise is 0.1, and straight lines err by about 0.8 in the longest gaps.
  expect(errors.sort((a, b) => a - b)[100]).toBeLessThan(0.14);
  expect(Math.max(...errors)).toBeLessThan(0.4);
});

test('a long series is tried on a stretch, and solved only in the blocks that have gaps', async () => {
  const truth = series(700_000, (t) => Math.sin(t / 9) + Math.sin(t / 4.1));
  const holed = truth.map((value, t) => (Math.abs(t - 3000) < 4 || Math.abs(t - 690_000) < 4 ? NaN : value));
  const { data, report } = await complete(
    { data: Float32Array.from(holed), shape: [holed.length] },
    { effort: 'fast' },
  );
  expect(errorIn([...data], truth, holed)).toBeLessThan(0.02);
  expect(report.tiles).toBeLessThanOrEqual(5);
});

test.each([
  [[1, NaN, 3]],
  [[NaN, 2, NaN, 5]],
  [
    [
      [1, NaN],
      [NaN, NaN],
      [3, NaN],
      [4, NaN],
      [5, NaN],
      [6, NaN],
      [7, NaN],
      [9, NaN],
    ],
  ],
  [series(40, (t) => (t % 3 ? 1e300 * Math.sin(t) : NaN))],
  [series(40, (t) => (t % 3 ? 1e-300 * Math.sin(t) : NaN))],
])('a tiny or extreme table is filled (%#)', async (table) => {
  expect((await complete(table)).data.every(Number.isFinite)).toBe(true);
});

describe('rows that name no time', () => {
  test('are filled as those that do, and so without the trees, where every column follows on', async () => {
    const { drift, normal, withRuns } = generator(3);
    const cause = drift(600, 0.98);
    const forms = [(x) => x, Math.abs, Math.cos];
    const columns = forms.map((form) =>
      withRuns(
        series(600, (t) => form(cause[t]) + 0.02 * normal()),
        40,
        12,
      ),
    );
    const named = Object.fromEntries(columns.entries());
    const [bare, timed] = await Promise.all([{}, { role: 'time' }].map((rows) => complete(tableOf(named, rows))));
    expect(bare.report.weights).toEqual(timed.report.weights);
  });

  test('get the trees where they are merely sorted', async () => {
    const { normal, withRuns } = generator(4);
    const dose = series(600, normal);
    const response = dose.map((x) => x * x + 0.05 * normal());
    const { report } = await complete(tableOf([series(600, (t) => t), dose, withRuns(response, 80, 3)]));
    expect(report.weights.trees).toBeGreaterThan(0.5);
  });
});

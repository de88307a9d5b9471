// Answers that could be wrong without a word, each over several seeds.
import { complete, createPool } from 'dtnn';
import { afterAll, describe, expect, test } from 'vitest';
import { columnOf, errorIn, fillsOf, generator, linear, rounded, series, tableOf, wave } from '../../support/series.js';

const pool = createPool({ workers: 1, idleTimeoutMs: Infinity });
afterAll(() => pool.close());
const fill = (table, options = {}) => complete(table, { pool, effort: 'fast', ...options });
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

describe.each([31, 32])('with seed %i', (seed) => {
  test.each([0.9, 2.5])('a row far out in one column gives no absurd fill in a skewed one (%d)', async (skew) => {
    const { normal, random } = generator(seed);
    const cause = series(400, normal).with(7, 15);
    const sugar = cause.map((z) => Math.exp(1.5 + skew * Math.min(z, 2.5) + 0.25 * normal()));
    const holed = sugar.map((value, row) => (row === 7 || random() < 0.1 ? NaN : value));
    const result = await fill(tableOf([cause, holed, series(400, normal)]));
    expect(Math.max(...columnOf(result, 1))).toBeLessThan(3.001 * Math.max(...sugar));
  });

  test('solar power is exactly 0 at night, and so are its bounds', async () => {
    const { drift, withRuns } = generator(seed);
    const cloud = drift(24 * 30, 0.9);
    const truth = rounded(
      cloud.map((x, t) => 4000 * Math.max(wave(t + 0.5, 24), 0) * (0.6 + 0.3 * Math.tanh(x))),
      1,
    );
    const holed = withRuns(truth, 6, 30);
    const { data, interval } = await fill(holed, { interval: true });
    const nights = [...truth.keys()].filter((t) => truth[t] === 0 && Number.isNaN(holed[t]));
    expect(nights.length).toBeGreaterThan(10);
    expect(new Set(nights.flatMap((t) => [data[t], interval.upper.data[t]]))).toEqual(new Set([0]));
  });

  test.each([30, 3000])(
    'a flood of %i times the usual change is no bad reading, and its gap is filled from it',
    async (height) => {
      const flood = [0.3, 0.7, 1, NaN, 0.6, 0.25];
      const holed = generator(seed)
        .drift(500, 0.9)
        .map((x, t) => 10 + x + height * (t >= 200 ? (flood.at(t - 200) ?? 0) : 0));
      const result = await fill(holed);
      expect(result.outliers).toBeUndefined();
      expect(result.data[203]).toBeGreaterThan(0.55 * height);
    },
  );

  test('a class keeps to its codes under bounds, and its bad reading is no bound', async () => {
    const { drift, withRuns } = generator(seed);
    const holed = withRuns(
      drift(300, 0.6).map((x) => (x < -0.5 ? 1 : x < 0.5 ? 4 : 9)),
      15,
      3,
    ).with(0, 9999);
    const { interval } = await fill(holed, { kinds: 'class', interval: 0.95 });
    expect(Math.max(...fillsOf([...interval.upper.data], holed))).toBe(9);
    expect(new Set(fillsOf([...(await fill(holed, { kinds: 'class', bounds: [2, 8] })).data], holed))).toEqual(
      new Set([4]),
    );
  });

  test('gaps in a column of time stamps do not hurt the others', async () => {
    const { normal, random } = generator(seed);
    const [a, b] = [series(300, normal), series(300, normal)];
    const truth = [
      [1, 0],
      [2, 1],
      [0, 1],
      [1, -1],
    ].map(([p, q]) => a.map((x, row) => p * x + q * b[row] + 0.15 * normal()));
    const holed = truth.map((column) => column.map((value) => (random() < 0.15 ? NaN : value)));
    const errorWith = async (more) => {
      const result = await fill(tableOf([...holed, ...more]), { effort: 'balanced' });
      return Math.hypot(...truth.map((column, n) => errorIn(columnOf(result, n), column, holed[n])));
    };
    expect(await errorWith([series(300, (t) => (t % 17 === 3 ? NaN : 1.7e12 + 6e4 * t))])).toBeLessThan(
      1.1 * (await errorWith([])),
    );
  });
});

test.each(['last', 'first'])(
  'past the %s reading, intervals grow with the distance and hold their share',
  async (end) => {
    const { normal } = generator(33);
    const turn = (column) => (end === 'last' ? column : column.toReversed());
    const walk = () => {
      let place = 0;
      return series(200, () => (place += normal()));
    };
    const [held, near, far] = [[], [], []];
    for (let round = 0; round < 4; round++) {
      const truth = series(30, walk);
      const holed = truth.map((column, n) => turn(column.map((value, t) => (n % 3 > 0 && t >= 160 ? NaN : value))));
      const { interval } = await fill(tableOf({ ...holed }, { role: 'time' }), { interval: true });
      for (const n of [...truth.keys()].filter((each) => each % 3 > 0)) {
        const [lower, upper] = [interval.lower, interval.upper].map((bounds) => turn(columnOf(bounds, n)));
        held.push(...series(40, (k) => +(truth[n][160 + k] >= lower[160 + k] && truth[n][160 + k] <= upper[160 + k])));
        near.push(upper[160] - lower[160]);
        far.push(upper[199] - lower[199]);
      }
    }
    expect(Math.abs(mean(held) - 0.9)).toBeLessThan(0.07);
    // A random walk's grows by the root of 40.
    expect(Math.abs(Math.log(mean(far) / mean(near) / Math.sqrt(40)))).toBeLessThan(Math.log(1.5));
  },
);

test('few rows of many columns are filled along and across the rows', async () => {
  const { drift, normal, random } = generator(34);
  const shapes = series(3, () => drift(300, 0.98));
  const amounts = series(12, () => series(3, random));
  const truth = series(300, (n) =>
    amounts.map((own) => own.reduce((total, amount, k) => total + amount * shapes[k][n], 0.01 * normal())),
  );
  const holed = truth.map((column) => column.map((value) => (random() < 0.1 ? NaN : value)));
  const result = await fill(tableOf({ ...holed }, { role: 'sample' }));
  const error = errorIn(
    truth.flatMap((_, n) => columnOf(result, n)),
    truth.flat(),
    holed.flat(),
  );
  // The noise is 0.01, and a column's mean errs by 0.5.
  expect(error).toBeLessThan(0.02);
  expect(Math.abs(Math.log(result.report.estimatedRmse / error))).toBeLessThan(Math.log(1.5));
});

describe('over scenes and places of gaps', () => {
  const ROWS = 240;
  const scenes = {
    smooth: ({ drift }) => drift(ROWS, 0.98),
    noise: ({ normal }) => series(ROWS, normal),
    season: ({ normal }) => series(ROWS, (t) => 3 * wave(t, 12) + t / 40 + 0.3 * normal()),
    skewed: ({ drift }) => drift(ROWS, 0.9).map(Math.exp),
  };
  const places = {
    scattered: (t, n, { random }) => random() < 0.3,
    blackouts: (t) => t % 30 > 24,
    ends: (t, n) => (n % 2 === 0 ? t < 10 : t >= ROWS - 10),
  };
  const cases = Object.keys(scenes).flatMap((scene) => Object.keys(places).map((place) => [scene, place]));

  test.each(cases)(
    '%s, %s: never far worse than lines or the mean, also reversed and in other units',
    async (scene, place) => {
      const source = generator(cases.findIndex((each) => each[0] === scene && each[1] === place));
      const truth = series(6, () => scenes[scene](source));
      const holed = truth.map((column, n) => column.map((value, t) => (places[place](t, n, source) ? NaN : value)));
      const errorOf = (columns) => errorIn(columns.flat(), truth.flat(), holed.flat());
      const means = holed.map((column) => column.map(() => mean(column.filter(Number.isFinite))));
      const trivial = Math.min(errorOf(holed.map((column) => linear(column))), errorOf(means));
      const ways = [
        [(column) => column, (column) => column, undefined],
        [
          (column) => column.toReversed().map((x) => 1000 * x),
          (column) => column.toReversed().map((x) => x / 1000),
          { role: 'time' },
        ],
      ];
      for (const [there, back, hint] of ways) {
        const result = await fill(hint ? tableOf({ ...holed.map(there) }, hint) : tableOf(holed.map(there)));
        expect(errorOf(series(6, (n) => back(columnOf(result, n))))).toBeLessThan(1.25 * trivial);
      }
    },
  );
});

test('a preview comes before anything is learned', async () => {
  const { drift, withRuns } = generator(35);
  const previews = [];
  await fill(withRuns(drift(300, 0.9), 9, 4), { onPreview: (preview) => previews.push(preview) });
  expect(previews[0].fraction).toBeLessThan(0.1);
  expect(previews[0].data.every(Number.isFinite)).toBe(true);
});

import { complete, completeTable, createPool, fit } from 'dtnn';
import { afterAll, describe, expect, test } from 'vitest';
import { columnOf, errorIn, fillsOf, generator, linear, rounded, series, tableOf, wave } from '../../support/series.js';

const pool = createPool({ workers: 1, idleTimeoutMs: Infinity });
afterAll(() => pool.close());

const mapColumns = (columns, map) =>
  Object.fromEntries(Object.entries(columns).map(([name, column], n) => [name, map(column, n, name)]));
const rowsOf = (columns, first, end) => mapColumns(columns, (column) => column.slice(first, end));
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

describe('a model of rows without order', async () => {
  const { normal, random } = generator(21);
  const people = (count) => {
    const [size, build] = [series(count, normal), series(count, normal)];
    return {
      height: rounded(
        size.map((x) => 170 + 9 * x),
        1,
      ),
      weight: rounded(
        size.map((x, n) => 70 * Math.exp(0.12 * x + 0.15 * build[n] + 0.03 * normal())),
        1,
      ),
      waist: rounded(build.map((x) => 85 + 10 * x + 2 * normal())),
      smokes: build.map((x) => +(x + normal() > 0.5)),
    };
  };
  const model = await fit(tableOf(people(400), { role: 'sample' }), { pool });
  const truth = people(500);
  const holed = mapColumns(truth, (column) => column.map((value) => (random() < 0.2 ? NaN : value)));
  const fillWith = (columns, given = model, options = {}) =>
    complete(tableOf(columns, { role: 'sample' }), { model: given, pool, interval: true, ...options });
  const result = await fillWith(holed);

  test('is plain data, and fills alike after it was saved', async () => {
    const saved = JSON.parse(JSON.stringify(model));
    expect(saved).toStrictEqual(model);
    expect((await fillWith(holed, saved)).interval).toEqual(result.interval);
  });

  test('learned without gaps, fills as well as a fit on the gaps, and knows its error', async () => {
    const anew = await complete(tableOf(holed), { pool });
    for (const [n, name] of ['height', 'weight', 'waist'].entries()) {
      const error = errorIn(columnOf(result, n), truth[name], holed[name]);
      expect(error).toBeLessThan(1.1 * errorIn(columnOf(anew, n), truth[name], holed[name]));
      expect(Math.abs(Math.log(result.report.table.variables[n].estimatedRmse / error))).toBeLessThan(Math.log(1.3));
      const [lower, upper] = [result.interval.lower, result.interval.upper].map((bounds) => columnOf(bounds, n));
      const held = truth[name].map((value, row) => +(value >= lower[row] && value <= upper[row]));
      expect(Math.abs(mean(fillsOf(held, holed[name])) - 0.9)).toBeLessThan(0.07);
    }
  });

  test('gives a row the same bits alone, and among strangers in another order of rows and columns', async () => {
    const alone = await fillWith(rowsOf(holed, 1, 2));
    expect([...alone.data]).toEqual([...result.data.subarray(4, 8)]);
    const strangers = mapColumns(people(90), (column, n) => column.map((value) => (n < 3 ? value / 3.3 : value)));
    const mixed = mapColumns(holed, (column, _, name) => [...strangers[name], ...column.toReversed()]);
    const turned = await fillWith(Object.fromEntries(Object.entries(mixed).reverse()));
    for (const [ours, theirs] of [
      [result, turned],
      [result.interval.upper, turned.interval.upper],
    ]) {
      expect(
        series(4, (n) =>
          columnOf(theirs, 3 - n)
            .slice(90)
            .reverse(),
        ),
      ).toEqual(series(4, (n) => columnOf(ours, n)));
    }
  });

  test('warns of readings in other units', async () => {
    const { report } = await fillWith({ ...holed, height: holed.height.map((value) => value / 100) });
    expect(report.warnings).toMatchObject([{ code: 'UNCERTAIN_ERROR', message: expect.stringContaining("'height'") }]);
    expect(result.report.warnings).toEqual([]);
  });

  test.each([
    [({ waist, ...rest }) => ({ ...rest, girth: waist }), /'waist', which the table lacks. It has 'girth'/],
    [(columns) => ({ ...columns, age: columns.waist }), /does not know 'age'/],
  ])('refuses other columns (%#)', async (change, message) => {
    await expect(fillWith(change(holed))).rejects.toMatchObject({
      code: 'MODEL_MISMATCH',
      message: expect.stringMatching(message),
    });
  });
});

describe('a model of a series', async () => {
  const { drift, normal, withRuns } = generator(22);
  const [ROWS, TRAINED, WINDOW] = [4000, 1500, 200];
  const [front, ...own] = series(4, () => drift(ROWS, 0.9));
  const truth = mapColumns({ north: 0, south: 0, roof: 0 }, (_, n) =>
    series(ROWS, (t) => 10 * n + 3 * wave(t + 2 * n, 24) + 2 * front[t] + 0.4 * own[n][t] + 0.1 * normal()),
  );
  const timed = (columns, first, step = 3600) => {
    const times = columns.north.map((_, t) => 1.7e9 + step * (first + t));
    return tableOf(columns, { role: 'time', times });
  };
  const untimed = (columns) => tableOf(columns, { role: 'time' });
  const model = await fit(timed(rowsOf(truth, 0, TRAINED), 0), { pool });

  /** Over the windows: the error in the first column with the options, that which was expected, and the coverage. */
  async function score(lose, options, { carry = timed, shift = 0, windows = 10 } = {}) {
    const scores = [];
    for (const first of series(windows, (n) => TRAINED + Math.floor(2290 / windows) * n)) {
      const window = mapColumns(rowsOf(truth, first, first + WINDOW), (column) => column.map((value) => value + shift));
      const holed = mapColumns(window, (column, n) => lose(column, n, generator(first + n)));
      const result = await complete(carry(holed, first), { pool, interval: true, ...options });
      const [lower, upper] = [result.interval.lower, result.interval.upper].map((bounds) => columnOf(bounds, 0));
      scores.push([
        errorIn(columnOf(result, 0), window.north, holed.north) ** 2,
        result.report.table.variables[0].estimatedRmse ** 2,
        mean(
          fillsOf(
            window.north.map((value, t) => +(value >= lower[t] && value <= upper[t])),
            holed.north,
          ),
        ),
      ]);
    }
    const [error, expected, coverage] = series(3, (k) => mean(scores.map((each) => each[k])));
    return { error: Math.sqrt(error), expected: Math.sqrt(expected), coverage };
  }
  const runs = (column, _, source) => source.withRuns(column, 6, 8);
  const refitted = await score(runs, {});

  function expectHonest({ error, expected, coverage }) {
    expect(Math.abs(Math.log(expected / error))).toBeLessThan(Math.log(1.4));
    expect(Math.abs(coverage - 0.9)).toBeLessThan(0.08);
  }

  test('fills a sliding window as well as a refit does', async () => {
    const scores = await score(runs, { model });
    expect(scores.error).toBeLessThan(refitted.error);
    expectHonest(scores);
  });

  test('finds the phase where the rows have no times', async () => {
    expect((await score(runs, { model }, { carry: untimed })).error).toBeLessThan(1.03 * refitted.error);
  });

  test('follows levels that have moved since the fit', async () => {
    expect((await score(runs, { model }, { shift: 9 })).error).toBeLessThan(1.1 * refitted.error);
  });

  test('fills a silent sensor from the others', async () => {
    const scores = await score((column, n) => (n === 0 ? column.map(() => NaN) : column), { model });
    // Its own part and the mean of the others' leave 0.51, and the clock alone 2.
    expect(scores.error).toBeLessThan(0.6);
    expectHonest(scores);
  });

  test('keeps the phase of its cycle on later times, through a blackout', async () => {
    const { error } = await score((column) => column.map((value, t) => (t < 3 ? value : NaN)), { model });
    // In the wrong phase it would be 3.6 on average, and without a cycle 2.9.
    expect(error).toBeLessThan(2.3);
  });

  test('knows the error of the newest rows', async () => {
    // The rows of one open end err together, so it takes many windows to tell.
    const lose = (column) => column.map((value, t) => (t < WINDOW - 8 ? value : NaN));
    expectHonest(await score(lose, { model }, { windows: 80 }));
  });

  test('finds a spike in a window', async () => {
    const window = mapColumns(rowsOf(truth, 2000, 2050), (column, n) => (n === 1 ? withRuns(column, 1, 2) : column));
    const result = await complete(timed({ ...window, north: window.north.with(20, window.north[20] + 25) }, 2000), {
      model,
      pool,
    });
    expect(result.outliers.data.reduce((rows, flag, at) => (flag ? [...rows, at / 3] : rows), [])).toEqual([20]);
  });

  test('refuses another pace', async () => {
    const window = mapColumns(rowsOf(truth, 0, 50), (column) => withRuns(column, 2, 2));
    await expect(complete(timed(window, 0, 60), { model, pool })).rejects.toMatchObject({
      code: 'MODEL_MISMATCH',
      message: expect.stringMatching(/60 s apart.*3600 s apart/),
    });
  });

  test('that is damaged anywhere is refused with its cause, or still fills', async () => {
    const { random } = generator(23);
    const pick = (items) => items[Math.floor(random() * items.length)];
    const window = mapColumns(rowsOf(truth, 0, 30), (column, n) =>
      column.map((value, t) => ((t + n) % 7 < 2 ? NaN : value)),
    );
    const codes = new Set();
    for (let round = 0; round < 300; round++) {
      const damaged = structuredClone(model);
      let [parent, key] = [damaged, 'table'];
      while (typeof parent[key] === 'object' && Object.keys(parent[key] ?? {}).length > 0 && random() < 0.95) {
        [parent, key] = [parent[key], pick(Object.keys(parent[key]))];
      }
      const value = parent[key];
      parent[key] = Array.isArray(value)
        ? pick([value.slice(1), [...value, value[0]], []])
        : pick([-1, 0, 0.5, 7, 1e9, 1e17, -1e300, null, 'x']);
      const outcome = await complete(timed(window, 0), { model: damaged, pool, interval: true }).then(
        ({ data }) => (data.every(Number.isFinite) ? 'filled' : `gaps after ${key}`),
        (error) => error.code ?? `${error} after ${key}`,
      );
      codes.add(outcome);
    }
    expect([...codes].filter((code) => !['MODEL_MISMATCH', 'NUMERICAL_FAILURE'].includes(code)).sort()).toEqual([
      'INVALID_MODEL',
      'filled',
    ]);
  });

  test('is no worse than straight lines on a later stretch of a meter', async () => {
    let total = 0;
    const meter = series(3000, (t) => (total += 2 + wave(t, 24) + 0.3 * own[0][t]));
    const ofMeter = await fit(timed({ north: meter.slice(0, 200) }, 0), { pool });
    const [later, holed] = [meter.slice(2800), withRuns(meter.slice(2800), 8, 10)];
    const result = await complete(timed({ north: holed }, 2800), { model: ofMeter, pool });
    expect(errorIn([...result.data], later, holed)).toBeLessThan(errorIn(linear(holed), later, holed));
    expect(result.outliers).toBeUndefined();
  });
});

test.each([
  [[{ a: 1, b: 2 }]],
  [
    [
      { a: 1, b: -0 },
      { a: 2, b: 0 },
      { a: null, b: 0 },
    ],
  ],
  [series(30, (n) => ({ a: 1e300 * Math.sin(n), b: 1e-300 * n }))],
  [series(60, (n) => ({ a: n % 2, b: ['x', 'y', 'z'][n % 3], c: null, d: 'same' }))],
])('a tiny or extreme table gives a model that can be saved and used (%#)', async (rows) => {
  const model = await fit(rows, { pool });
  const saved = JSON.parse(JSON.stringify(model));
  expect(saved).toStrictEqual(model);
  const result = await completeTable(
    [
      { ...rows[0], a: null },
      { ...rows[0], b: null },
    ],
    { model: saved, pool, interval: true },
  );
  expect([Number.isFinite(result.rows[0].a), typeof result.rows[1].b]).toEqual([true, typeof rows[0].b]);
});

test('with a model, a group is filled alike whichever others come with it', async () => {
  const { drift, normal, random } = generator(24);
  const visitsOf = (id, share) =>
    drift(20, 0.9).map((x, day) => ({
      id,
      day,
      a: random() < share ? null : 5 * x + normal(),
      b: random() < share ? null : x + normal(),
    }));
  const options = { by: 'id', time: 'day', pool };
  const model = await fit(series(30, (n) => visitsOf(`old ${n}`, 0)).flat(), options);
  const [first, second, third] = ['p', 'q', 'r'].map((id) => visitsOf(id, 0.3));
  const alone = await completeTable(second, { ...options, model });
  expect(alone.rows.every(({ a, b }) => a !== null && b !== null)).toBe(true);
  expect((await completeTable([...first, ...second, ...third], { ...options, model })).rows.slice(20, 40)).toEqual(
    alone.rows,
  );
});

import { complete, completeTable, fit } from 'dtnn';
import { expect, test } from 'vitest';
import { columnOf, fillsOf, generator, rounded, series, tableOf } from '../../support/series.js';

const FAST = { effort: 'fast' } as const;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const covariance = (a, b) => mean(a.map((value, n) => value * b[n])) - mean(a) * mean(b);
const variance = (values) => covariance(values, values);
const correlation = (a, b) => covariance(a, b) / Math.sqrt(variance(a) * variance(b));
const shareOf = (values, wanted) => mean(values.map((value) => +(value === wanted)));
const plain = (model) => JSON.parse(JSON.stringify(model));

function expectNear(value, wanted, tolerance) {
  expect(Math.abs(value - wanted), `${value} for ${wanted}`).toBeLessThan(tolerance);
}

/** Height and weight are lost together. Claims are mostly nothing, and the way to work goes with the weight. */
function survey(seed, count) {
  const { normal, random } = generator(seed);
  const truth = series(count, () => {
    const size = normal();
    const weight = Number((75 + 10 * (0.8 * size + 0.6 * normal())).toFixed(1));
    const travel = random() < 0.1 ? 'bike' : weight + 10 * normal() > 72 ? 'car' : 'bus';
    return {
      height: Math.round(170 + 9 * size),
      weight,
      claims: random() < 0.7 ? 0 : Math.ceil(Math.exp(5 + normal())),
      travel,
    };
  });
  const given = truth.map((row, n) => ({
    ...row,
    ...(n % 3 === 0 && { height: null, weight: null }),
    ...(n % 4 === 0 && { claims: null }),
    ...(n % 5 < 2 && { travel: null }),
  }));
  return { truth, given };
}

function expectLikeSurvey({ rows }, { truth, given }) {
  const [drawn, real] = [
    (name) => rows.flatMap((row, n) => (given[n][name] === null ? [row[name]] : [])),
    (name) => truth.map((row) => row[name]),
  ];
  expect(
    rows.filter((row, n) => Object.keys(row).some((name) => row[name] !== (given[n][name] ?? row[name] ?? NaN))),
  ).toEqual([]);
  expectNear(variance(drawn('weight')) / variance(real('weight')), 1, 0.25);
  expectNear(correlation(drawn('weight'), drawn('height')), 0.8, 0.08);
  expectNear(shareOf(drawn('claims'), 0), 0.7, 0.12);
  expect(drawn('claims').filter((claim) => claim < 0 || !Number.isInteger(claim))).toEqual([]);
  for (const way of ['bike', 'car', 'bus'])
    expectNear(shareOf(drawn('travel'), way), shareOf(real('travel'), way), 0.09);
}

test('draws keep variance, correlation, zeros and rare classes, and follow the seed alone', async () => {
  const table = survey(1, 1200);
  const { draws } = await completeTable(table.given, { ...FAST, draws: 2, seed: 5 });
  for (const draw of draws) expectLikeSurvey(draw, table);
  expect(draws[1].rows).not.toEqual(draws[0].rows);
  const one = await completeTable(table.given, { ...FAST, fill: 'realistic', seed: 5, workers: 1 });
  expect(one.rows).toEqual(draws[0].rows);
});

test('a saved model draws columns that the new table has no reading of', async () => {
  const model = plain(await fit(survey(2, 1000).truth, FAST));
  const { truth, given } = survey(3, 900);
  const table = { truth, given: given.map((row) => ({ ...row, height: null, weight: null })) };
  expectLikeSurvey(await completeTable(table.given, { model, fill: 'realistic' }), table);
  model.table.examples.starts = [0, 5000];
  await expect(completeTable(given, { model, fill: 'realistic' })).rejects.toMatchObject({ code: 'INVALID_MODEL' });
});

test('draws differ as much as the parameters are in doubt', async () => {
  const { normal } = generator(4);
  const y = series(400, (n) => (n % 10 === 0 ? normal() : NaN));
  const { draws } = await completeTable({ x: series(400, normal), y }, { ...FAST, draws: 40, time: [] });
  const means = draws.map(({ columns }) => mean(fillsOf([...columns.y], y)));
  // With known parameters, the mean of the 360 fills would have a tenth of this variance.
  const doubt = variance(y.filter(Number.isFinite)) * (1 / 40 + 1 / 360);
  expectNear(Math.log(variance(means) / doubt), 0, 0.7);
});

test('one-hot columns keep their shares, and bounds hold', async () => {
  const { normal, random } = generator(5);
  const given = series(900, (n) => {
    const kind = [0, 0, 0, 0, 0, 0, 1, 1, 1, 2][Math.floor(10 * random())];
    const flags = Object.fromEntries(['a', 'b', 'c'].map((name, k) => [name, n % 2 ? null : +(kind === k)]));
    return { ...flags, score: n % 3 ? normal() : null };
  });
  const { rows } = await completeTable(given, { ...FAST, fill: 'realistic', bounds: [-1, 1] });
  const drawn = rows.filter((_, n) => n % 2);
  expect(drawn.filter(({ a, b, c }) => a + b + c !== 1)).toEqual([]);
  Object.entries({ a: 0.6, b: 0.3, c: 0.1 }).forEach(([name, share]) =>
    expectNear(mean(drawn.map((row) => row[name])), share, 0.1),
  );
  expect(rows.filter(({ score }, n) => n % 3 === 0 && Math.abs(score) > 1)).toEqual([]);
});

function stepsInGaps(filled, holed) {
  return filled.flatMap((value, t) => (t > 0 && Number.isNaN(holed[t] + holed[t - 1]) ? [value - filled[t - 1]] : []));
}

function logger(seed, hours) {
  const { drift, withRuns } = generator(seed);
  const level = rounded(drift(hours, 0.9), 2);
  const rain = rounded(
    drift(hours, 0.8).map((wet) => 3 * Math.max(wet - 0.84, 0)),
    1,
  );
  const holed = [level, rain].map((column) => withRuns(column, hours / 25, 12));
  return { level, rain, holed, table: tableOf({ level: holed[0], rain: holed[1] }, { role: 'time' }) };
}

test('a drawn series steps as far as its readings, and its rain is mostly dry, with a saved model too', async () => {
  const { level, rain, holed, table } = logger(6, 3000);
  const model = plain(await fit(logger(7, 2000).table, FAST));
  for (const options of [FAST, { model }]) {
    const { draws } = await complete(table, { ...options, draws: 2 });
    const steps = draws.flatMap((draw) => stepsInGaps(columnOf(draw, 0), holed[0]));
    expectNear(variance(steps) / variance(stepsInGaps(level, holed[0])), 1, 0.25);
    const showers = draws.flatMap((draw) => fillsOf(columnOf(draw, 1), holed[1]));
    expectNear(shareOf(showers, 0), shareOf(rain, 0), 0.07);
    expectNear(mean(showers) / mean(rain), 1, 0.4);
  }
});

test("a patient's draws vary about that patient's level, as the visits do", async () => {
  const { normal } = generator(8);
  const levels = series(150, () => 80 + 15 * normal());
  const given = levels.flatMap((level, patient) =>
    series(6, (visit) => ({
      patient,
      age: 50 + 10 * normal(),
      weight: (visit + patient) % 3 ? level + 2 * normal() : null,
    })),
  );
  const { rows } = await completeTable(given, { ...FAST, by: 'patient', fill: 'realistic' });
  const offsets = rows.flatMap(({ patient, weight }, n) =>
    given[n].weight === null ? [weight - levels[patient]] : [],
  );
  // The variance of a visit, and that of a level which four visits tell.
  expectNear(variance(offsets) / (4 + 4 / 4), 1, 0.3);
});

test('sites are drawn together, and each version fills every gap', async () => {
  const { drift, normal } = generator(9);
  const weather = drift(600, 0.5);
  const given = ['quay', 'ridge', 'vale'].flatMap((site, n) =>
    weather.map((value, t) => ({
      site,
      time: new Date(Date.UTC(2024, 0, 1, t)),
      wind: n < 2 && t % 50 > 35 ? null : value + 0.2 * normal(),
    })),
  );
  const { draws } = await completeTable(given, { ...FAST, by: 'site', draws: 2 });
  const lost = [...weather.keys()].filter((t) => t % 50 > 35);
  const errors = draws.map(({ rows }) => lost.map((t) => rows[t].wind - weather[t]));
  // With known parameters they would err by 0.35, and by over 1.2 without the site that is left.
  for (const own of errors) expectNear(Math.sqrt(variance(own)), 0.4, 0.1);
  expect(errors[1]).not.toEqual(errors[0]);
});

test('a gap that is to stay empty stays so, and spoils no draw beside it', async () => {
  const { normal } = generator(10);
  const given = series(300, (n) => {
    const [site, size] = [Math.floor(n / 10), normal()];
    return { site, a: site === 3 ? null : size, b: n % 3 ? size + 0.3 * normal() : null };
  });
  const { rows } = await completeTable(given, { ...FAST, by: 'site', exclude: 'unobserved', fill: 'realistic' });
  expect(rows.map(({ a }) => a)).toEqual(given.map(({ a }) => a));
  expect(rows.filter(({ b }) => !Number.isFinite(b))).toEqual([]);
});

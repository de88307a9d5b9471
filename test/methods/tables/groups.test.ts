import { complete, completeTable, fit } from 'dtnn';
import { expect, test } from 'vitest';
import {
  columnOf,
  errorIn,
  generator,
  linear,
  rounded,
  series,
  tableOf,
  wave,
  withMean,
} from '../../support/series.js';

const [HOUR, DAY] = [3_600_000, 86_400_000];
const START = Date.UTC(2023, 0, 2);

/** Patients with a few visits on days of their own. Each has a weight that changes at a rate of its own. */
function clinic(seed, count) {
  const { random, normal } = generator(seed);
  return series(count, (n) => {
    const [level, rate, height] = [80 + 15 * normal(), 0.03 * normal(), Math.round(170 + 10 * normal())];
    let day = Math.floor(600 * random());
    const first = day;
    return series(4 + Math.floor(6 * random()), (visit) => {
      day += 10 + Math.floor(80 * random());
      const weight = Number((level + rate * (day - first) + 0.5 * normal()).toFixed(1));
      const isLost = visit > 1 && random() < 0.3;
      const row = { patient: `P${seed}-${n}`, date: new Date(START + day * DAY), weight, height };
      return {
        truth: row,
        given: { ...row, weight: isLost ? NaN : weight, height: visit > 0 && random() < 0.3 ? NaN : height },
      };
    });
  });
}

const weights = (visits, side) => visits.map((visit) => visit[side].weight);

function againstOwn(patients, filled, simple) {
  const visits = patients.flat();
  const [truth, holed] = [weights(visits, 'truth'), weights(visits, 'given')];
  const theirs = patients.flatMap((own) =>
    simple(
      weights(own, 'given'),
      own.map(({ truth: { date } }) => +date),
    ),
  );
  return errorIn(filled, truth, holed) / errorIn(theirs, truth, holed);
}

const KEYS = { by: 'patient', time: 'date' } as const;
const rowsOf = (patients) => patients.flat().map(({ given }) => given);

test("a patient's own level and trend fill uneven visits, and a fixed height stays fixed", async () => {
  const patients = clinic(1, 80);
  const { columns, report } = await completeTable(rowsOf(patients), KEYS);
  expect(againstOwn(patients, [...columns.weight], withMean)).toBeLessThan(0.4);
  expect(againstOwn(patients, [...columns.weight], linear)).toBeLessThan(0.9);
  expect([...columns.height]).toEqual(patients.flat().map(({ truth }) => truth.height));
  expect(report.route.map(({ choice }) => choice)).toContain("Exact relations are kept: 'height' within each group");
});

test('a saved model fills patients that it never saw, each on their own', async () => {
  const model = JSON.parse(JSON.stringify(await fit(rowsOf(clinic(2, 80)), KEYS)));
  const patients = clinic(3, 40);
  const all = await completeTable(rowsOf(patients), { model });
  expect(againstOwn(patients, [...all.columns.weight], withMean)).toBeLessThan(0.4);
  const some = await completeTable(rowsOf(patients.slice(0, 3)), { model });
  expect(some.rows).toEqual(all.rows.slice(0, some.rows.length));
});

test('a group with no reading of a column gets the level that its other columns suggest', async () => {
  const { normal } = generator(4);
  const rows = series(100, (litter) => [litter, normal()]).flatMap(([litter, size]) =>
    series(5, () => ({ litter, mass: 300 + 50 * size + 5 * normal(), length: 20 + 3 * size + 2 * normal() })),
  );
  const holed = rows.map(({ litter, mass }, n) => (litter % 5 === 0 || n % 7 === 0 ? NaN : mass));
  const { columns } = await completeTable(
    rows.map((row, n) => ({ ...row, mass: holed[n] })),
    { by: 'litter' },
  );
  const silent = rows.map(({ litter }) => (litter % 5 === 0 ? NaN : 0));
  // One row's length leaves an error of 28, and the mean of five one of 15.
  expect(
    errorIn(
      [...columns.mass],
      rows.map(({ mass }) => mass),
      silent,
    ),
  ).toBeLessThan(21);
});

test('many short shops show each other the good days', async () => {
  const { normal, random } = generator(5);
  const days = series(10, normal);
  const rows = series(150, (shop) => [shop, 100 + 20 * normal()]).flatMap(([shop, level]) =>
    days.map((good, day) => ({
      shop: `S${shop}`,
      date: new Date(START + day * DAY),
      sales: level + 10 * good + normal(),
    })),
  );
  const holed = rows.map(({ sales }) => (random() < 0.15 ? NaN : sales));
  const { columns } = await completeTable(
    rows.map((row, n) => ({ ...row, sales: holed[n] })),
    { by: 'shop' },
  );
  expect(
    errorIn(
      [...columns.sales],
      rows.map(({ sales }) => sales),
      holed,
    ),
  ).toBeLessThan(1.4);
});

/** Hourly sensors that feel the same weather, in long form. */
function network(seed, hours) {
  const { drift, normal, withRuns } = generator(seed);
  const weather = drift(hours, 0.9);
  const truth = series(5, (n) =>
    rounded(
      series(hours, (t) => 10 * n + (1 + n / 4) * (3 * weather[t] + wave(t, 24)) + 0.2 * normal()),
      2,
    ),
  );
  const holed = truth.map((column) => withRuns(column, 5, 20));
  const rows = holed.flatMap((column, n) =>
    column.map((value, t) => ({ time: new Date(START + t * HOUR), sensor: `s${n}`, value })),
  );
  return { truth, holed, rows };
}

test('sites on a shared clock inform each other as the columns of a wide table do', async () => {
  const { truth, holed, rows } = network(6, 480);
  const long = await completeTable(rows, { by: 'sensor', interval: true });
  const wide = await complete(tableOf(holed, { role: 'time', period: 24 }));
  const errorOf = (filled) => errorIn(filled, truth.flat(), holed.flat());
  const error = errorOf([...long.columns.value]);
  expect(error).toBeLessThan(1.1 * errorOf(series(5, (n) => columnOf(wide, n)).flat()));
  expect(error).toBeLessThan(0.25 * errorOf(holed.flatMap((column) => linear(column))));

  const gaps = [...rows.keys()].filter((n) => Number.isNaN(rows[n].value));
  const [{ filled, estimatedRmse }] = long.report.table.variables;
  expect(filled).toBe(gaps.length);
  expect(Math.abs(Math.log(estimatedRmse / error))).toBeLessThan(0.5);
  const values = truth.flat();
  const held = gaps.filter((n) => long.lower.value[n] <= values[n] && values[n] <= long.upper.value[n]);
  expect(held.length / gaps.length).toBeGreaterThan(0.8);
  expect(held.length / gaps.length).toBeLessThan(0.97);
});

test('a saved model knows its sites by name, and fills a new one from its own readings', async () => {
  const model = JSON.parse(JSON.stringify(await fit(network(7, 480).rows, { by: 'sensor' })));
  const { truth, holed, rows } = network(8, 240);
  const renamed = rows.map((row) => ({ ...row, sensor: row.sensor === 's4' ? 'new' : row.sensor })).reverse();
  const filled = [...(await completeTable(renamed, { model })).columns.value].reverse();
  const ratios = truth.map(
    (column, n) =>
      errorIn(filled.slice(240 * n, 240 * (n + 1)), column, holed[n]) / errorIn(linear(holed[n]), column, holed[n]),
  );
  expect(Math.max(...ratios.slice(0, 4))).toBeLessThan(0.5);
  expect(ratios[4]).toBeLessThan(1.15);
});

test('no series runs on into the next group', async () => {
  const { drift } = generator(9);
  // Each machine has a clock and a level of its own, and loses its first and last readings.
  const truth = series(6, (n) => drift(60, 0.9).map((value) => 100 * (n % 2) + value));
  const holed = truth.map((column) => column.map((value, t) => (t < 3 || t > 56 ? NaN : value)));
  const rows = holed.flatMap((column, n) =>
    column.map((value, t) => ({ machine: `M${n}`, time: new Date(START + (60 * n + t) * HOUR), value })),
  );
  const { columns } = await completeTable(rows, { by: 'machine' });
  expect(errorIn([...columns.value], truth.flat(), holed.flat())).toBeLessThan(1.2);
});

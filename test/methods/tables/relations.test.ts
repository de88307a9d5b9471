import { completeTable, fit } from 'dtnn';
import { expect, test } from 'vitest';
import { generator, series } from '../../support/series.js';

const { normal, random } = generator(20);
const blank = (rows, share) =>
  rows.map((row) =>
    Object.fromEntries(Object.entries(row).map(([name, value]) => [name, random() < share ? null : value])),
  );
const cents = (value) => Math.round(100 * value);
const relationsIn = ({ route }) => route.map(({ choice }) => choice).filter((choice) => choice.startsWith('Exact'));

/** A bill whose parts are of very different sizes, and of which one is often nothing. */
function bills(count) {
  return series(count, () => {
    const [rent, food, fees] = [Math.exp(6 + 0.5 * normal()), Math.exp(4 + normal()), Math.max(normal(), 0)].map(cents);
    return {
      total: (rent + food + fees) / 100,
      age: Math.round(40 + 9 * normal()),
      rent: rent / 100,
      food: food / 100,
      fees: fees / 100,
    };
  });
}

function expectWholeBills(rows) {
  expect(
    rows.filter(({ total, rent, food, fees }) => cents(total) !== cents(rent) + cents(food) + cents(fees)),
  ).toEqual([]);
  const amounts = rows.flatMap(({ rent, food, fees }) => [rent, food, fees]);
  expect(amounts.filter((amount) => amount < 0 || amount !== cents(amount) / 100)).toEqual([]);
}

test('parts add up to their total to the cent, and none is negative, in every draw too', async () => {
  const given = blank(bills(200), 0.25);
  const { rows, report, lower, upper } = await completeTable(given, { interval: true });
  expectWholeBills(rows);
  expect(relationsIn(report)).toEqual(["Exact relations are kept: 'total', 'rent', 'food', 'fees'"]);
  expect(rows.filter(({ food }, n) => !(lower.food[n] <= food && food <= upper.food[n]))).toEqual([]);
  for (const draw of (await completeTable(given, { draws: 2, effort: 'fast' })).draws) expectWholeBills(draw.rows);
});

test('a gap that a relation determines has no error, and bounds that meet', async () => {
  const truth = bills(200);
  const given = truth.map((row, n) => ({ ...row, food: n % 4 ? row.food : null }));
  const { rows, report, lower, upper } = await completeTable(given, { interval: true, effort: 'fast' });
  expect(rows).toEqual(truth);
  expect(report.estimatedRmse).toBeLessThan(1e-3);
  expect(truth.filter(({ food }, n) => Math.abs(lower.food[n] - food) + Math.abs(upper.food[n] - food) > 1e-3)).toEqual(
    [],
  );
});

test('a saved model keeps the relation in a row on its own', async () => {
  const model = JSON.parse(JSON.stringify(await fit(bills(150), { effort: 'fast' })));
  const { rows } = await completeTable([{ fees: 0, food: null, rent: null, age: 30, total: 431.07 }], { model });
  expectWholeBills(rows);
  model.table.relations[0].variables[0] = 99;
  await expect(completeTable(rows, { model })).rejects.toMatchObject({ code: 'INVALID_MODEL' });
});

test('one-hot columns have one 1, which is the likeliest, even with a rare class', async () => {
  const names = ['north', 'east', 'south', 'west'];
  const kinds = series(300, (n) => (n === 290 ? 3 : Math.floor(3 * random())));
  const given = kinds.map((kind, n) => ({
    x: kind + 0.4 * normal(),
    ...Object.fromEntries(names.map((name, k) => [name, n % 5 === 1 ? null : kind === k])),
  }));
  const { rows } = await completeTable(given);
  expect(rows.filter((row) => names.filter((name) => row[name]).length !== 1)).toEqual([]);
  // The best rule there is takes the class that is nearest to x.
  const lost = rows.filter((_, n) => n % 5 === 1);
  const agreeing = lost.filter((row) => row[names[Math.min(Math.max(Math.round(row.x), 0), 2)]]);
  expect(agreeing.length / lost.length).toBeGreaterThan(0.85);
});

test('shares that were rounded one by one still come to about 100', async () => {
  const truth = series(200, () => {
    const parts = series(5, (k) => Math.exp(normal() - k / 2));
    const whole = parts.reduce((sum, part) => sum + part);
    return Object.fromEntries(parts.map((part, k) => [`share${k}`, Number(((100 * part) / whole).toFixed(1))]));
  });
  const { rows } = await completeTable(blank(truth, 0.2), { effort: 'fast' });
  const misses = rows.map((row) => Math.abs(Object.values<number>(row).reduce((sum, share) => sum + share) - 100));
  expect(Math.max(...misses)).toBeLessThan(0.25);
});

test('what is close, or is broken by one row, is no relation', async () => {
  const rows = bills(200).map((row, n) => ({
    ...row,
    total: row.total + (n === 150 ? 1 : 0),
    guess: row.age + Math.round(normal()),
  }));
  rows[3].age = null;
  expect(relationsIn((await completeTable(rows, { effort: 'fast' })).report)).toEqual([]);
});

test('a column whose term is lost in the rounding is no member, and its fills are left alone', async () => {
  const truth = series(3000, () => {
    const [left, right, aside] = [300 * normal(), 300 * normal(), 300 * normal()];
    const readings = { left, right, aside, echo: aside + 10 * normal(), both: left + right + 0.0005 * aside };
    return Object.fromEntries(Object.entries(readings).map(([name, value]) => [name, Math.round(value)]));
  });
  const { rows, report } = await completeTable(truth.map((row, n) => (n % 20 === 0 ? { ...row, aside: null } : row)));
  expect(relationsIn(report)).toEqual(["Exact relations are kept: 'left', 'right', 'both'"]);
  expect(Math.max(...rows.map(({ aside }, n) => Math.abs(aside - truth[n].aside)))).toBeLessThan(50);
});

import { completeTable, fit } from 'dtnn';
import { expect, test } from 'vitest';
import { errorIn, generator, series, withMean } from '../../support/series.js';

/** Neither the number nor the class has any linear relation to one column. */
function crossed(seed, count) {
  const { normal, random } = generator(seed);
  const truth = series(count, () => {
    const [a, b] = [2 * random() - 1, 2 * random() - 1];
    return {
      a,
      b,
      noise: normal(),
      product: a * b + 0.02 * normal(),
      ring: ['core', 'middle', 'rim'][Math.min(Math.floor(2.4 * Math.hypot(a, b)), 2)],
    };
  });
  const given = truth.map((row, n) => ({
    ...row,
    product: n % 5 === 0 ? NaN : row.product,
    ring: n % 5 === 1 ? null : row.ring,
  }));
  return { truth, given };
}

function expectFilled(rows, { truth, given }) {
  const [filled, real, holed] = [rows, truth, given].map((table) => table.map(({ product }) => product));
  expect(errorIn(filled, real, holed) / errorIn(withMean(holed), real, holed)).toBeLessThan(0.3);
  const lost = [...truth.keys()].filter((n) => given[n].ring === null);
  expect(lost.filter((n) => rows[n].ring === truth[n].ring).length / lost.length).toBeGreaterThan(0.85);
}

test('trees fill numbers and classes where columns act together', async () => {
  const table = crossed(1, 600);
  const { rows, report } = await completeTable(table.given);
  expectFilled(rows, table);
  expect(report.weights.trees).toBeGreaterThan(0.8);
});

test('saved trees fill a row alone as they do among others, and damage to them is refused or harmless', async () => {
  const text = JSON.stringify(await fit(crossed(2, 600).given));
  expect(text.length).toBeLessThan(120_000);
  const table = crossed(3, 200);
  const { rows } = await completeTable(table.given, { model: JSON.parse(text) });
  expectFilled(rows, table);
  expect((await completeTable([table.given[5]], { model: JSON.parse(text) })).rows).toEqual([rows[5]]);

  const fillDamaged = (damage) => {
    const model = JSON.parse(text);
    damage(model.table.estimators.find(({ id }) => id === 'trees').parameters[0]);
    return completeTable(table.given.slice(0, 10), { model });
  };
  for (const damage of [
    (trees) => trees.examples.pop(),
    (trees) => (trees.examples = []),
    (trees) => (trees.trees = [1e9]),
    (trees) => trees.gaussian.fill(0),
    (trees) => delete trees.treeSeed,
  ]) {
    await expect(fillDamaged(damage)).rejects.toMatchObject({ code: 'INVALID_MODEL' });
  }
  for (const entry of [1, 0, -1e18]) {
    const damaged = await fillDamaged((trees) => trees.examples.fill(entry));
    expect(damaged.rows.every(({ product }) => Number.isFinite(product))).toBe(true);
  }
});

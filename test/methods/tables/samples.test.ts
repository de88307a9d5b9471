import { complete } from 'dtnn';
import { expect, test } from 'vitest';
import { columnOf, errorIn, fillsOf, generator, series, tableOf, withMean } from '../../support/series.js';

const { normal, random } = generator(10);
const ROWS = 300;
const scatter = (column) => column.map((value) => (random() < 0.12 ? NaN : value));
const againstMean = (filled, truth, holed) => errorIn(filled, truth, holed) / errorIn(withMean(holed), truth, holed);

test('rows in no order are filled across their columns, along curves too', async () => {
  // On one table's 36 gaps, the ratio of the column of noise varies by 0.045 from seed to seed.
  const ofNoise = [];
  for (let seed = 10; seed < 18; seed++) {
    const { normal, random } = generator(seed);
    const size = series(ROWS, normal);
    const truth = [
      size.map((x) => 1.7 + 0.08 * x),
      size.map((x) => 72 + 11 * x + 3 * normal()),
      size.map((x) => x * x - 1),
      series(ROWS, normal),
    ];
    const holed = truth.map((column) => column.map((value) => (random() < 0.12 ? NaN : value)));
    const result = await complete(tableOf(holed));
    expect(result.report.table.ordered).toBe(false);
    const ratios = truth.map((column, n) => againstMean(columnOf(result, n), column, holed[n]));
    expect(Math.max(...ratios.slice(0, 3))).toBeLessThan(0.65);
    ofNoise.push(ratios[3]);
  }
  expect(ofNoise.reduce((total, ratio) => total + ratio) / ofNoise.length).toBeLessThan(1.08);
});

test('columns of text inform the fill', async () => {
  const codes = series(ROWS, () => Math.floor(3 * random()));
  const truth = codes.map((code) => [30, 46, 38][code] + normal());
  const holed = scatter(truth);
  const result = await complete(
    tableOf({ length: holed }, { role: 'sample', categories: [{ name: 'species', codes }] }),
  );
  expect(againstMean(columnOf(result, 0), truth, holed)).toBeLessThan(0.25);
});

test('values that span decades are filled to a small relative error', async () => {
  const levels = series(ROWS, () => 8 + 2.2 * normal());
  const truth = series(8, () => levels.map((level) => Math.exp(level + 0.1 * normal())));
  const holed = truth.map(scatter);
  const result = await complete(tableOf(holed));
  expect(result.report.table.variables[0].scale).toBe('log');
  const ratios = truth.flatMap((column, n) =>
    fillsOf(
      columnOf(result, n).map((value, row) => value / column[row]),
      holed[n],
    ),
  );
  expect(Math.max(...ratios.map((ratio) => Math.abs(Math.log(ratio))))).toBeLessThan(0.5);
});

// The README's programs. Its commands need a fresh clone, so test/hosts/clone.test.ts runs those.
import { expect } from 'vitest';
import { sampleCube, samplePhoto } from '../../ts/samples/index.js';
import { test } from '../cli/harness.js';
import { examplesOf } from './examples.js';
import { CUBE, visits } from './inputs.js';
import { PHOTO_SIZE, runProgram } from './programs.js';
import { rmse, where } from './scores.js';

const [MEND, COMPLETE_TABLE, FIT, COMPLETE, ...others] = examplesOf('README.md')
  .filter(({ language }) => language === 'ts')
  .map(({ code }) => code);

test('every program of the README has a test here', () => expect(others).toEqual([]));

test('mend takes the scratches off the canvas, and keeps every other pixel', async ({ folder }) => {
  const { photo, context, strokes } = await runProgram(MEND, folder.root, ['photo']);
  const [before, after, painted] = [photo, context.image, strokes].map(({ data }) =>
    data.filter((_, at) => at % 4 < 3),
  );
  const { data: truth } = samplePhoto({ size: PHOTO_SIZE });
  expect(where(after, (value, at) => value !== before[at] && !painted[at])).toEqual([]);
  const scratched = where(painted, Boolean);
  expect(rmse(after, truth, scratched)).toBeLessThan(rmse(before, truth, scratched) / 8);
});

test('completeTable fills each patient from their own visits, within intervals', async ({ folder }) => {
  const { rows, filled, lower, upper } = await runProgram(COMPLETE_TABLE, folder.root, [
    'rows',
    'filled',
    'lower',
    'upper',
  ]);
  const { holed, truth } = visits();
  const gaps = where(holed, ({ weight }) => weight === null);
  expect(where(filled.weight, Boolean)).toEqual(gaps);
  expect(rows.map(({ smoker }) => smoker)).toEqual(truth.map(({ smoker }) => smoker));
  // Patients differ by 12 kg, and one's visits scatter by 0.5.
  const [weights, trueWeights] = [rows, truth].map((table) => table.map(({ weight }) => weight));
  expect(rmse(weights, trueWeights, gaps)).toBeLessThan(1.5);
  expect(where(weights, (weight, row) => lower.weight[row] < weight && weight < upper.weight[row])).toEqual(gaps);
});

test('fit gives a model that fills one new row', async ({ folder }) => {
  const { rows } = await runProgram(FIT, folder.root, ['rows']);
  // The response is 0.6 times the dose, give or take 0.3. Its mean is 6.
  expect(rows).toMatchObject([{ age: 54, dose: 11 }]);
  expect(Math.abs(rows[0].response - 6.6)).toBeLessThan(0.3);
});

test('complete fills the array, about as well as it says', async ({ folder }) => {
  const { data, filled, printed } = await runProgram(COMPLETE, folder.root, ['filled']);
  const error = rmse(filled, sampleCube({ shape: CUBE }).data, where(data, Number.isNaN));
  expect(Math.abs(Math.log(printed[0][0] / error))).toBeLessThan(Math.log(1.5));
});

import { expect } from 'vitest';
import { blanked, cellsOf, toCsv, weather } from '../table/tables.js';
import { expectRefusal, test } from './harness.js';

const whole = ['quay', 'ridge'].flatMap((site, n) =>
  weather(48, n).map((row) => ({ ...row, site, snow: null, outcome: n })),
);
const tidy = toCsv(
  blanked(
    blanked(whole, 'temp', (at) => at === 9, 'ERR'),
    'outcome',
    (at) => at === 3,
  ).toSpliced(60, 1),
);
const FLAGS = '--missing ERR --ignore outcome';

test('the summary and --save-filled tell what was filled, added and left', async ({ folder }) => {
  folder.put('in.csv', tidy);
  const { stderr } = await folder.run(`complete in.csv -o out.csv ${FLAGS} --effort fast --save-filled flags.csv`);
  expect(stderr).toMatch(/along "time", in 2 groups by "site".*\nAdded 1 row /);
  expect(stderr).toContain('Not filled: "snow" (no reading); "outcome" (left out).');
  const [out, flags] = ['out.csv', 'flags.csv'].map((name) => cellsOf(folder.text(name)));
  expect(flags.map(([time, , , site]) => [time, site])).toEqual(
    cellsOf(toCsv(whole)).map(([time, , , site]) => [time, site]),
  );
  const ones = flags.flatMap((cells, row) =>
    cells.flatMap((cell, column) => (cell === '1' ? [[row - 1, column]] : [])),
  );
  expect(ones).toEqual([
    [9, 1],
    [60, 1],
    [60, 2],
  ]);
  expect(out[4].slice(4)).toEqual(['', '']);

  await folder.run(`complete in.csv -o same.json ${FLAGS} --effort fast --no-new-rows`);
  expect(JSON.parse(folder.text('same.json')).length).toBe(95);
});

test('info and evaluate read a tidy table as complete does', async ({ folder }) => {
  folder.put('in.csv', tidy);
  expect((await folder.run(`info in.csv ${FLAGS}`)).stdout).toMatch(/Rows:? +95, and 1 more.*Groups:? +2, by "site"/s);
  const { trials } = JSON.parse((await folder.run(`evaluate in.csv ${FLAGS} --effort fast --json`)).stdout);
  const [{ baselines, runs }] = trials;
  expect(runs[0].columns.map(({ name }) => name)).toEqual(['quay · temp', 'quay · hum', 'ridge · temp', 'ridge · hum']);
  expect([runs[0].report.table.by, runs[0].scores.rmse < baselines[0].scores.rmse / 2]).toEqual([['site'], true]);
});

test('convert keeps every column on the way to Parquet and back', async ({ folder }) => {
  folder.put('in.csv', toCsv(whole));
  await folder.run('convert in.csv -o table.parquet');
  expect((await folder.run('convert table.parquet --to csv -o -')).stdout).toBe(toCsv(whole));
});

test('a flag of tables is refused where the input is taken as a tensor', async ({ folder }) => {
  folder.put('in.csv', tidy);
  expectRefusal(
    await folder.run('complete in.csv -o out.csv --by site --method tnn'),
    2,
    /--by does not go with --method tnn/,
  );
  expectRefusal(
    await folder.run('complete in.csv -o out.npy --no-new-rows'),
    2,
    /--no-new-rows does not go with the output out.npy/,
  );
  expect(folder.list()).toEqual(['in.csv']);
});

test('the report of a long table has a variable for each sensor, in its own unit', async ({ folder }) => {
  const rows = weather(96).flatMap(({ time, temp, hum }) => [
    { time, sensor: 'temp', value: temp },
    { time, sensor: 'pressure', value: Math.round(100 * hum) },
  ]);
  folder.put('in.csv', toCsv(rows.filter((_, at) => at % 13 !== 6)));
  const { table } = JSON.parse((await folder.run('complete in.csv -o out.csv --effort fast --json')).stdout);
  expect(table.variables.map(({ name, decimals, estimatedRmse }) => [name, decimals, estimatedRmse > 5])).toEqual([
    ['temp', 1, false],
    ['pressure', 0, true],
  ]);
});

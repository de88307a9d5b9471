// Time and accuracy of the default method on generated sensor tables, as they grow longer and wider.
import { complete } from '../../dist/index.js';
import { errorIn, generator, series, tableOf, wave } from '../support/series.js';
import { rounded } from './clip.js';

const YEAR = 8766;
const SHAPES = [
  [YEAR, 8],
  [10 * YEAR, 8],
  [2000, 50],
  [2000, 500],
];

/** Hourly sensors in their own units, each a mix of daily and yearly cycles, two of ten shared drifts, and noise. */
function sensors(rows, columns) {
  const { drift, normal, withRuns } = generator(0);
  const causes = series(10, () => drift(rows, 0.97));
  const truth = series(columns, (n) => {
    const [first, second, unit] = [causes[n % 10], causes[(3 * n + 1) % 7], 10 ** (n % 4)];
    return series(rows, (t) => unit * (wave(t + n, 24) + wave(t, YEAR) + first[t] + 0.5 * second[t] + 0.2 * normal()));
  });
  return { truth, holed: truth.map((column) => withRuns(column, rows / 60, 12)) };
}

await complete(tableOf(sensors(1000, 8).holed)); // so that the workers have optimised the core
const table = {};
for (const [rows, columns] of SHAPES) {
  const { truth, holed } = sensors(rows, columns);
  const input = tableOf(holed);
  const before = process.cpuUsage().user;
  const { data, report } = await complete(input);
  const microseconds = process.cpuUsage().user - before;
  const error = errorIn(
    series(rows, (t) => data[t * columns]),
    truth[0],
    holed[0],
  );
  table[`${rows} x ${columns}`] = rounded(
    {
      seconds: report.timings.total,
      'CPU seconds': microseconds / 1e6,
      'CPU µs an entry': microseconds / data.length,
      'RMSE of column 0': error,
      'estimated / true': report.table.variables[0].estimatedRmse / error,
    },
    2,
  );
}
console.table(table);

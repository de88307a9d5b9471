// Small calls on tables in a warm pool: with a model, with intervals, and plain. Give the `dist` of another build to
// measure against its plain call, as in `npm run bench:models -- ../release/dist`.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as dtnn from '../../dist/index.js';
import { generator, series, tableOf, wave } from '../support/series.js';
import { rounded } from './clip.js';

const [WINDOW, TRAINING, CALLS] = [200, 2000, 40];
const other = process.argv[2] ? await import(pathToFileURL(resolve(process.argv[2], 'index.js')).href) : dtnn;
const { drift, normal, random, withRuns } = generator(0);

const [front, ...own] = series(4, () => drift(TRAINING + CALLS * WINDOW, 0.9));
function sensors(first, rows, lose) {
  const columns = own.map((noise, n) =>
    series(rows, (t) => 3 * wave(first + t + n, 24) + 2 * front[first + t] + 0.4 * noise[first + t]),
  );
  return tableOf({ ...columns.map(lose) }, { role: 'time', times: series(rows, (t) => 3600 * (first + t)) });
}

function samples(rows, share) {
  const causes = series(3, () => series(rows, normal));
  const column = (n) => series(rows, (row) => causes[n % 3][row] + causes[(n + 1) % 3][row] ** 2 / 3 + 0.2 * normal());
  const columns = series(10, (n) => column(n).map((value) => (n < 10 * share * (0.5 + random()) ? NaN : value)));
  return tableOf({ ...columns }, { role: 'sample' });
}

/** The median milliseconds of a call, after as many to warm up. */
async function time(library, inputs, options) {
  const pool = library.createPool({ idleTimeoutMs: Infinity });
  const times = [];
  for (const input of [...inputs, ...inputs]) {
    const began = performance.now();
    await library.complete(input, { ...options, pool });
    times.push(performance.now() - began);
  }
  await pool.close();
  return times.slice(inputs.length).sort((a, b) => a - b)[inputs.length >> 1];
}

const windows = series(CALLS, (n) => sensors(TRAINING + n * WINDOW, WINDOW, (column) => withRuns(column, 6, 5)));
const rows = series(CALLS, () => samples(1, 0.2));
const ofSensors = await dtnn.fit(sensors(0, TRAINING, (column) => column));
const ofSamples = await dtnn.fit(samples(1000, 0));

const reference = await time(other, windows, {});
const table = {};
for (const [name, inputs, options] of [
  ['200 x 3', windows, {}],
  ['200 x 3, with intervals', windows, { interval: true }],
  ['200 x 3, with a model', windows, { model: ofSensors }],
  ['1 x 10, with a model', rows, { model: ofSamples }],
]) {
  const milliseconds = await time(dtnn, inputs, options);
  table[name] = rounded({ milliseconds, 'share of the reference': milliseconds / reference }, 3);
}
console.log(`The reference, a plain call on 200 x 3, takes ${reference.toFixed(1)} ms.`);
console.table(table);

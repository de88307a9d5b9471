// Tables of rows: accuracy and time beside scikit-learn's forest imputer, growth with size, and the cost of draws.
//
//   npm run bench:rows -- [peer | scale | draws] [TABLE.npy ...]
//
// Whole tables that are named take the place of the generated ones in `peer`, and lose three cells in ten. That part
// needs Python with scikit-learn, as `python3` or as PYTHON.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { complete, completeTable } from '../../dist/index.js';
import { read } from '../../dist/io.js';
import { generator, series } from '../support/series.js';
import { rounded } from './clip.js';

const MISS_FOREST = `
import json, sys, time, warnings
import numpy as np
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.experimental import enable_iterative_imputer
from sklearn.impute import IterativeImputer
warnings.simplefilter("ignore")
job = json.load(sys.stdin)
x = np.array(job["data"], float).reshape(job["shape"])
mean, spread = np.nanmean(x, 0), np.nanstd(x, 0)
trees = ExtraTreesRegressor(40, max_features=0.4, min_samples_leaf=2, random_state=0)
began = time.process_time()
filled = IterativeImputer(trees, max_iter=3, random_state=0).fit_transform((x - mean) / spread)
print(json.dumps({"seconds": time.process_time() - began, "data": (filled * spread + mean).ravel().tolist()}))
`;

/** Columns that follow three causes, along curves and through their products. */
function generated(rows, columns) {
  const { normal } = generator(0);
  const data = new Float32Array(rows * columns);
  for (let row = 0; row < rows; row++) {
    const causes = series(3, normal);
    for (let n = 0; n < columns; n++) {
      const [a, b] = [causes[n % 3], causes[(n + 1) % 3]];
      data[row * columns + n] = [a + 0.5 * b, a * b, Math.sin(2 * a), Math.abs(a) - b][n % 4] + 0.2 * normal();
    }
  }
  return { data, shape: [rows, columns] };
}

function withGaps({ data, shape }) {
  const { random } = generator(1);
  return { data: Float32Array.from(data, (value) => (random() < 0.3 ? NaN : value)), shape };
}

/** In the gaps, with each column in units of its standard deviation. */
function errorOf(filled, { data, shape: [rows, columns] }, holed) {
  const variances = series(columns, (n) => {
    const column = series(rows, (row) => data[row * columns + n]).filter(Number.isFinite);
    const mean = column.reduce((sum, value) => sum + value) / column.length;
    return column.reduce((sum, value) => sum + (value - mean) ** 2, 0) / column.length;
  });
  const gaps = [...data.keys()].filter((at) => Number.isNaN(holed.data[at]) && !Number.isNaN(data[at]));
  return Math.sqrt(
    gaps.reduce((sum, at) => sum + (filled[at] - data[at]) ** 2 / variances[at % columns], 0) / gaps.length,
  );
}

/** The CPU time of all threads. */
async function timed(work) {
  const before = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(before);
  return { result, seconds: (user + system) / 1e6 };
}

async function peer(paths) {
  const named = paths.map(async (path) => [basename(path), await read({ name: path, bytes: readFileSync(path) })]);
  const made = [
    [500, 30],
    [1000, 9],
    [3000, 16],
  ].map(([rows, columns]) => [`${rows} x ${columns}`, generated(rows, columns)]);
  const table = {};
  for (const [name, truth] of paths.length > 0 ? await Promise.all(named) : made) {
    const holed = withGaps(truth);
    const ours = await timed(() => complete(holed));
    const input = JSON.stringify({ ...holed, data: [...holed.data] });
    const python = process.env.PYTHON ?? 'python3';
    const theirs = JSON.parse(
      execFileSync(python, ['-c', MISS_FOREST], { input, encoding: 'utf8', maxBuffer: 2 ** 30 }),
    );
    const [error, peerError] = [ours.result, theirs].map(({ data }) => errorOf(data, truth, holed));
    table[name] = rounded(
      {
        error,
        "the peer's": peerError,
        'CPU seconds': ours.seconds,
        "the peer's CPU seconds": theirs.seconds,
        'times as fast': theirs.seconds / ours.seconds,
      },
      3,
    );
  }
  console.table(table);
}

/** Groups of daily rows. Without a shared clock, each has days of its own. */
function grouped(groups, length, isShared) {
  const { normal, random } = generator(2);
  const rows = series(groups, (id) => {
    const level = normal();
    let day = isShared ? 0 : Math.floor(999 * random());
    return series(length, () => {
      day += isShared ? 1 : 1 + Math.floor(60 * random());
      const values = series(4, (n) => [`x${n}`, random() < 0.2 ? null : level * n + Math.sin(day) + normal()]);
      return { id, date: new Date(Date.UTC(2020, 0, day)), ...Object.fromEntries(values) };
    });
  }).flat();
  return () => completeTable(rows, { by: 'id' });
}

function ungrouped(rows, columns) {
  const holed = withGaps(generated(rows, columns));
  return () => complete(holed);
}

const SIZES = {
  '10,000 x 20': () => ungrouped(10_000, 20),
  '100,000 x 20': () => ungrouped(100_000, 20),
  '500 groups of 10 visits x 4': () => grouped(500, 10, false),
  '5,000 groups of 10 visits x 4': () => grouped(5000, 10, false),
  '5,000 groups of 60 days x 4': () => grouped(5000, 60, true),
};

/** Each size has a process of its own, for its peak of memory. */
function scale() {
  const measure = (name) =>
    execFileSync(process.execPath, [...process.execArgv, process.argv[1], 'size', name], { encoding: 'utf8' });
  console.table(Object.fromEntries(Object.keys(SIZES).map((name) => [name, JSON.parse(measure(name))])));
}

async function size([name]) {
  const { seconds } = await timed(SIZES[name]());
  console.log(JSON.stringify(rounded({ 'CPU seconds': seconds, 'peak MB': process.resourceUsage().maxRSS / 1024 }, 1)));
}

async function draws() {
  const holed = withGaps(generated(2000, 10));
  const one = await timed(() => complete(holed, { fill: 'realistic' }));
  const twenty = await timed(() => complete(holed, { draws: 20 }));
  const figures = { 'CPU seconds for 1': one.seconds, 'for 20': twenty.seconds, ratio: twenty.seconds / one.seconds };
  console.table({ '2,000 x 10': rounded(figures, 2) });
}

const [part, ...words] = process.argv.slice(2);
// So that the workers have optimised the core.
if (part !== 'size') await complete(withGaps(generated(1000, 8)), { fill: 'realistic' });
for (const run of part ? [{ peer, scale, draws, size }[part]] : [peer, scale, draws]) await run(words);

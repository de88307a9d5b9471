// Seconds for a call of `complete` at 50% observed, with the workers' start. Takes a file; `--exact` adds that solver.
import { parseArgs } from 'node:util';
import { complete, createPool } from '../../dist/index.js';
import { psnr } from '../../dist/metrics.js';
import { halfObserved, loadTruth, rounded } from './clip.js';

const { values, positionals } = parseArgs({ allowPositionals: true, options: { exact: { type: 'boolean' } } });
const truth = await loadTruth(positionals[0]);
const input = halfObserved(truth);

const cases = [
  { name: 'auto, fast', options: { effort: 'fast' }, repeats: 5 },
  { name: 'auto', options: {}, repeats: 5 },
  { name: 'auto, 1 worker', options: { workers: 1 }, repeats: 5 },
  { name: 'auto, best', options: { effort: 'best' }, repeats: 1 },
  { name: 'dtnn', options: { method: 'dtnn' }, repeats: 2 },
  { name: 'dtnn, tile 32', options: { method: 'dtnn', tile: 32 }, repeats: 2 },
  ...(values.exact ? [{ name: 'dtnn, exact', options: { method: 'dtnn', solver: 'exact' }, repeats: 1 }] : []),
];

// The repeats take turns, so that a slow spell of the machine does not fall on one case. The least time counts.
const rows = {};
for (let repeat = 0; repeat < 5; repeat++) {
  for (const { name, options } of cases.filter(({ repeats }) => repeat < repeats)) {
    const pool = createPool({ workers: 2 });
    const result = await complete(input, { ...options, pool });
    await pool.close();
    const seconds = Math.min(result.report.timings.total, rows[name]?.seconds ?? Infinity);
    rows[name] = rounded({ seconds, 'PSNR (dB)': psnr(truth, result) });
  }
}
console.table(rows);

const pool = createPool({ workers: 2 });
const warm = [[], []];
for (let repeat = 0; repeat < 9; repeat++) {
  for (const workers of [1, 2]) warm[workers - 1].push((await complete(input, { pool, workers })).report.timings.total);
}
await pool.close();
const [one, two] = warm.map((times) => times.sort((a, b) => a - b)[4]);
const fresh = rows['auto, 1 worker'].seconds / rows.auto.seconds;
console.log(
  `Two workers against one: ${(one / two).toFixed(2)}x in a running pool (medians), ${fresh.toFixed(2)}x with their start.`,
);

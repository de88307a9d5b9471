// What each estimate of `auto` gives alone, and what the blend gives, in dB of PSNR. Takes FILE:PATTERN:RATE ...
import { basename } from 'node:path';
import { createMask, psnr, rmse } from '../../dist/metrics.js';
import { ESTIMATES } from '../../ts/methods/auto/weights.js';
import { withGaps } from '../../ts/samples/index.js';
import { loadTruth, rounded } from './clip.js';
import { loadInternals } from './internals.js';

const { complete, EFFORTS } = await loadInternals();
const table = {};
for (const spec of process.argv.length > 2 ? process.argv.slice(2) : [':random:0.3']) {
  const [path, pattern = 'random', rate = 0.3] = spec.split(':');
  const truth = await loadTruth(path);
  const mask = createMask(truth.shape, { pattern, rate: Number(rate) });
  const input = withGaps(truth, mask);

  const blend = await complete(input);
  const row = {};
  // The low-rank estimate is not offered on smooth data, so it cannot be run alone everywhere.
  for (const name of ESTIMATES.filter((estimate) => estimate !== 'lowRank')) {
    EFFORTS.balanced.candidates = [name];
    row[name] = psnr(truth, await complete(input, { axis: blend.report.axis ?? undefined }));
  }
  EFFORTS.balanced.candidates = ESTIMATES;
  const estimate = blend.report.estimatedRmse / rmse(truth, blend, { mask });
  table[`${basename(path) || 'generated video'} ${pattern} ${rate}`] = rounded({
    ...row,
    blend: psnr(truth, blend),
    'estimated / true RMSE': estimate,
  });
}
console.table(table);

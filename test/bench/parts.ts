// What `auto` loses without each estimator that it chose, in dB of error in the gaps. Takes FILE:PATTERN:RATE ...
import { basename } from 'node:path';
import { createMask, psnr, rmse } from '../../dist/metrics.js';
import { withGaps } from '../../ts/samples/index.js';
import { loadTruth } from './clip.js';
import { loadInternals } from './internals.js';

const { complete, ESTIMATORS } = await loadInternals();
const table = {};
for (const spec of process.argv.length > 2 ? process.argv.slice(2) : [':random:0.3']) {
  const [path, pattern = 'random', rate = 0.3] = spec.split(':');
  const truth = await loadTruth(path);
  const mask = createMask(truth.shape, { pattern, rate: Number(rate) });
  const input = withGaps(truth, mask);

  const blend = await complete(input);
  const error = rmse(truth, blend, { mask });
  const losses = [];
  for (const estimator of ESTIMATORS.filter(({ name }) => blend.report.weights[name] > 0.1)) {
    const { applies } = estimator;
    estimator.applies = () => false;
    const without = rmse(truth, await complete(input), { mask });
    estimator.applies = applies;
    losses.push(`${estimator.name} ${(20 * Math.log10(without / error)).toFixed(1)}`);
  }
  table[`${basename(path) || 'generated video'} ${pattern} ${rate}`] = {
    PSNR: psnr(truth, blend).toFixed(2),
    'loss without': losses.join(', '),
    'estimated / true RMSE': (blend.report.estimatedRmse / error).toFixed(2),
  };
}
console.table(table);

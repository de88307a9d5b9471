// The six compared methods, against the times that the paper gives for its 144 x 176 x 50 carphone clip.
//
//     npm run bench:baselines -- [FILE] [--rate 0.5] [--method tnn]...
//
// It exits with 1 if a method takes longer than the paper's time on a tensor of that size.
import { parseArgs } from 'node:util';
import { loadTruth, percent, rounded, trial } from './trial.js';

const PAPER_SHAPE = [144, 176, 50];
const PAPER_SECONDS = { halrtc: 6, tnn: 31, dctnn: 21, ftnn: 118, bcpf: 825, trlrf: 414 };

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rate: { type: 'string', default: '0.5' },
    method: { type: 'string', multiple: true, default: Object.keys(PAPER_SECONDS) },
  },
});
const truth = await loadTruth(positionals[0], PAPER_SHAPE);
const comparable = String(truth.shape) === String(PAPER_SHAPE);
const rate = Number(values.rate);

const table = {};
for (const method of values.method) {
  const { result, row } = await trial(truth, rate, { method });
  const seconds = result.report.timings.total;
  const paper = { 'paper s': PAPER_SECONDS[method], 'times faster': rounded(PAPER_SECONDS[method] / seconds, 1) };
  table[method] = { ...row, 'wall s': rounded(seconds, 1), ...(comparable && paper) };
  if (comparable && seconds > PAPER_SECONDS[method]) process.exitCode = 1;
}
console.log(`${positionals[0] ?? 'A generated video'}, ${truth.shape.join(' x ')}, ${percent(rate)} observed`);
console.table(table);

// A model of the size of an error: a gamma regression with a log link, fitted on the hidden readings.
import type { Run } from '../../../pipeline/run.js';
import { runOf, SITUATIONS } from './situations.js';

const SWEEPS = 6;
/** An error counts for at most this many times its predicted size, so that one rare event does not bend the fit. */
const MOST_RATIO = 8;
/** As a share of the samples. */
const RIDGE = 0.002;
/** The independent readings of typical error that a variable in one situation starts from. */
const PRIOR_COUNT = 20;

/** What is known of an entry before its error is. */
export interface Case {
  field: number;
  situation: number;
  clues: readonly number[];
}

export interface Sample extends Case {
  error: number;
}

/** The log of the size is a term for the variable, one for the situation, one for the two, and a sum over the clues. */
export async function fitErrorSize(
  samples: readonly Sample[],
  fields: number,
  run: Run,
): Promise<(of: Case) => number> {
  const [ofField, ofSituation, ofBoth] = [fields, SITUATIONS, fields * SITUATIONS].map((n) => new Float64Array(n));
  const slopes = new Float64Array(samples.at(0)?.clues.length ?? 0);
  const sizeOf = ({ field, situation, clues }: Case): number => {
    let log = ofField[field] + ofSituation[situation] + ofBoth[field * SITUATIONS + situation];
    for (let k = 0; k < slopes.length; k++) log += slopes[k] * clues[k];
    return Math.exp(log);
  };
  const forEachRatio = (most: number, visit: (sample: Sample, ratio: number) => void): Promise<void> => {
    const visitAll = (start: number, end: number): void => {
      for (let n = start; n < end; n++) visit(samples[n], Math.min(samples[n].error / sizeOf(samples[n]), most));
    };
    return run.inSlices(samples.length, visitAll, 16);
  };
  /** Moves each term so that its samples' mean ratio is 1. */
  const centre = async (
    terms: Float64Array,
    indexOf: (of: Case) => number,
    prior: number,
    most: number,
  ): Promise<void> => {
    const [sums, counts] = [0, 0].map(() => new Float64Array(terms.length).fill(prior));
    await forEachRatio(most, (sample, ratio) => {
      sums[indexOf(sample)] += ratio / runOf(sample.situation);
      counts[indexOf(sample)] += 1 / runOf(sample.situation);
    });
    sums.forEach((sum, n) => (terms[n] += Math.log(sum / counts[n])));
  };

  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    await centre(ofField, ({ field }) => field, 1e-9, sweep > 0 ? MOST_RATIO : Infinity);
    await centre(ofSituation, ({ situation }) => situation, 1, MOST_RATIO);
    if (sweep === SWEEPS - 1) break;
    // Fisher scoring: the least-squares fit of the ratios' distances from 1.
    const normal = Array.from(slopes, () => new Float64Array(slopes.length));
    const pull = slopes.map((slope) => -(RIDGE * samples.length + 5) * slope);
    await forEachRatio(MOST_RATIO, ({ clues }, ratio) => {
      for (let k = 0; k < pull.length; k++) {
        pull[k] += clues[k] * (ratio - 1);
        for (let l = 0; l < pull.length; l++) normal[k][l] += clues[k] * clues[l];
      }
    });
    gaussSeidel(normal, pull, RIDGE * samples.length + 5).forEach((step, k) => (slopes[k] += step));
  }
  await centre(ofBoth, ({ field, situation }) => field * SITUATIONS + situation, PRIOR_COUNT, MOST_RATIO);

  // A situation that was never tried is at least as hard as any that was.
  const tried = new Set(samples.map(({ situation }) => situation));
  const hardest = Math.max(...[...tried].map((situation) => ofSituation[situation]));
  ofSituation.forEach((term, situation) => (ofSituation[situation] = tried.has(situation) ? term : hardest));
  return sizeOf;
}

function gaussSeidel(matrix: readonly Float64Array[], target: Float64Array, ridge: number): Float64Array {
  const solution = new Float64Array(target.length);
  for (let sweep = 0; sweep < 200; sweep++) {
    matrix.forEach((row, k) => {
      const reached = row.reduce((total, entry, l) => total + entry * solution[l], ridge * solution[k]);
      solution[k] += (target[k] - reached) / (row[k] + ridge);
    });
  }
  return solution;
}

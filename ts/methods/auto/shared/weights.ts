// The blend that does best on the hidden entries.
import { sum } from '../../../base/statistics.js';

/** The mean products of several estimates' errors. The mean squared error of any blend of them follows from it. */
export type Gram = readonly (readonly number[])[];

/** `errors` has one array for each estimate, with its error at each hidden entry. */
export function gramOf(errors: readonly ArrayLike<number>[]): Gram {
  const gram = errors.map(() => errors.map(() => 0));
  errors.forEach((first, e) => {
    errors.slice(0, e + 1).forEach((second, f) => {
      let total = 0;
      for (let i = 0; i < first.length; i++) total += first[i] * second[i];
      // An estimate that overflowed is only a very bad one.
      gram[e][f] = gram[f][e] = Number.isFinite(total) ? total / Math.max(first.length, 1) : 1e30 * +(e === f);
    });
  });
  return gram;
}

export function squaredError(gram: Gram, weights: readonly number[]): number {
  return sum(weights.map((weight, e) => weight * pull(gram, weights, e)));
}

function pull(gram: Gram, weights: readonly number[], e: number): number {
  return weights.reduce((total, weight, f) => total + weight * gram[e][f], 0);
}

/** The weights, not negative and with a sum of 1, of least squared error. Only those listed in `used` can be above 0. */
export function fitWeights(gram: Gram, used: readonly number[] = gram.map((_, e) => e)): number[] {
  const weights = gram.map((_, e) => (used.includes(e) ? 1 / used.length : 0));
  // Each step moves weight between two estimates, as far as lowers the error.
  for (let sweep = 0, moved = 1; sweep < 100 && moved > 1e-4; sweep++) {
    moved = 0;
    for (const e of used) {
      for (const f of used) {
        const distance = gram[e][e] - 2 * gram[e][f] + gram[f][f];
        if (f <= e || !(distance > 0)) continue;
        const best = (pull(gram, weights, f) - pull(gram, weights, e)) / distance;
        const shift = Math.min(Math.max(best, -weights[e]), weights[f]);
        weights[e] += shift;
        weights[f] -= shift;
        moved += Math.abs(shift);
      }
    }
  }
  return weights;
}

/**
 * The estimates that are worth their time. `penalty` gives, for a set of them, the natural logarithm of the factor
 * of squared error that its time is worth. They are dropped one by one, for as long as that pays.
 */
export function worthMaking(gram: Gram, penalty: (used: readonly number[]) => number): number[] {
  const loss = (used: number[]): number => Math.log(squaredError(gram, fitWeights(gram, used)) + 1e-14) + penalty(used);
  let used = gram.map((_, e) => e);
  while (used.length > 1) {
    const options = used.map((dropped) => used.filter((e) => e !== dropped));
    const losses = options.map(loss);
    const least = Math.min(...losses);
    // The margin drops those of next to no weight too, even where they are made in any case.
    if (!(least < loss(used) + 1e-3)) break;
    used = options[losses.indexOf(least)];
  }
  return used;
}

/** Fitted weights get half of their way at a lead of this many standard errors. */
const CONVINCING = 1.5;
/** A weight that the fit has dropped is not worth its time below this. */
const TRIFLE = 0.1;

/**
 * Moves from the weights that are known beforehand towards the fitted ones, by as much as those do significantly better.
 * `together` is the number of errors that count as one independent sample.
 */
export function towardsPrior(
  errors: readonly ArrayLike<number>[],
  fitted: readonly number[],
  prior: readonly number[],
  together: number,
): number[] {
  const { length } = errors[0];
  let [total, squares] = [0, 0];
  for (let i = 0; i < length; i++) {
    let [before, after] = [0, 0];
    for (let e = 0; e < errors.length; e++) {
      before += prior[e] * errors[e][i];
      after += fitted[e] * errors[e][i];
    }
    total += before ** 2 - after ** 2;
    squares += (before ** 2 - after ** 2) ** 2;
  }
  const lead = Math.max(total, 0) / Math.sqrt(together * squares + 1e-300);
  // A blend that is many times better is believed, however few the samples.
  const share = Math.max(
    1 / (1 + (CONVINCING / lead) ** 4),
    1 - (squaredError(gramOf(errors), fitted) * length) / Math.max(total, 1e-300),
  );
  const moved = prior.map((weight, e) => weight + (share || 0) * (fitted[e] - weight));
  const kept = moved.map((weight, e) => (fitted[e] > 0 || weight >= TRIFLE ? weight : 0));
  return kept.map((weight) => weight / sum(kept));
}

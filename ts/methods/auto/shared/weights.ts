// The blend that does best on the hidden entries.
import { dot, sum } from '../../../base/statistics.js';

/** The mean products of several estimates' errors. The mean squared error of any blend of them follows from it. */
export type Gram = readonly (readonly number[])[];

/** `errors` has one array for each estimate, with its error at each hidden entry. */
export function gramOf(errors: readonly ArrayLike<number>[]): Gram {
  const gram = errors.map(() => errors.map(() => 0));
  errors.forEach((first, e) => {
    errors.slice(0, e + 1).forEach((second, f) => {
      const total = sumOfProducts(first, second);
      // An estimate that overflowed is only a very bad one.
      gram[e][f] = gram[f][e] = Number.isFinite(total) ? total / Math.max(first.length, 1) : 1e30 * +(e === f);
    });
  });
  return gram;
}

/** Apart from `dot`, so that this long loop is compiled for one type. */
function sumOfProducts(first: ArrayLike<number>, second: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < first.length; i++) total += first[i] * second[i];
  return total;
}

export function squaredError(gram: Gram, weights: readonly number[]): number {
  return sum(weights.map((weight, e) => weight * dot(weights, gram[e])));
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
        const best = (dot(weights, gram[f]) - dot(weights, gram[e])) / distance;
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

function blendOf(errors: readonly ArrayLike<number>[], weights: readonly number[]): Float64Array {
  const blend = new Float64Array(errors[0].length);
  for (const [e, own] of errors.entries()) {
    const weight = weights[e];
    for (let i = 0; i < blend.length; i++) blend[i] += weight * own[i];
  }
  return blend;
}

/** Fitted weights get half of their way at a lead of this many standard errors. */
const CONVINCING = 1.5;
/** A weight is not worth its time below this: one that the fit has dropped, and one that it has kept. */
const TRIFLE = { dropped: 0.1, kept: 0.02 };

/**
 * From 0 to 1: how far it is to be believed that these errors are smaller than the `rival` ones, at the same entries.
 * `together` is the number of errors that count as one independent sample.
 */
export function beliefIn(errors: ArrayLike<number>, rival: ArrayLike<number>, together: number): number {
  let [left, gain, squares] = [0, 0, 0];
  for (let i = 0; i < errors.length; i++) {
    left += errors[i] ** 2;
    gain += rival[i] ** 2 - errors[i] ** 2;
    squares += (rival[i] ** 2 - errors[i] ** 2) ** 2;
  }
  if (!(gain > 0)) return 0;
  const lead = gain / Math.sqrt(together * squares);
  // What is many times better is believed, however few the samples.
  return Math.max(1 / (1 + (CONVINCING / lead) ** 4), 1 - left / gain);
}

/** Moves from the weights that are known beforehand towards the fitted ones, as far as those are believed to do better. */
export function towardsPrior(
  errors: readonly ArrayLike<number>[],
  fitted: readonly number[],
  prior: readonly number[],
  together: number,
): number[] {
  const share = beliefIn(blendOf(errors, fitted), blendOf(errors, prior), together);
  const moved = prior.map((weight, e) => weight + share * (fitted[e] - weight));
  const kept = moved.map((weight, e) => (weight >= (fitted[e] > 0 ? TRIFLE.kept : TRIFLE.dropped) ? weight : 0));
  return kept.map((weight) => weight / sum(kept));
}

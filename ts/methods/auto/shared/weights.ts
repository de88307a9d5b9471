// The blend that does best on the hidden entries.
import { dot, sum } from '../../../base/statistics.js';

/** The mean products of several estimates' errors. The mean squared error of any blend of them follows from it. */
export type Gram = readonly (readonly number[])[];

/** `errors` has one array for each estimate, with its error at each hidden entry. */
export function gramOf(errors: readonly ArrayLike<number>[]): Gram {
  const gram = errors.map(() => errors.map(() => 0));
  errors.forEach((first, e) => {
    errors.slice(0, e + 1).forEach((second, f) => {
      const total = dot(first, second);
      // An estimate that overflowed is only a very bad one.
      gram[e][f] = gram[f][e] = Number.isFinite(total) ? total / Math.max(first.length, 1) : 1e30 * +(e === f);
    });
  });
  return gram;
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
  const [before, after] = [prior, fitted].map((weights) => blendOf(errors, weights));
  const gains = before.map((error, i) => error ** 2 - after[i] ** 2);
  const total = dot(before, before) - dot(after, after);
  const lead = Math.max(total, 0) / Math.sqrt(together * dot(gains, gains) + 1e-300);
  // A blend that is many times better is believed, however few the samples.
  const share = Math.max(1 / (1 + (CONVINCING / lead) ** 4), 1 - dot(after, after) / Math.max(total, 1e-300));
  const moved = prior.map((weight, e) => weight + (share || 0) * (fitted[e] - weight));
  const kept = moved.map((weight, e) => (fitted[e] > 0 || weight >= TRIFLE ? weight : 0));
  return kept.map((weight) => weight / sum(kept));
}

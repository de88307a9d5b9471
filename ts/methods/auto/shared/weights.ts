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

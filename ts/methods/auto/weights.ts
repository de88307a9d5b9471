// The blend that does best on the hidden entries.

/** In the order of `Estimate` in `cpp/blend/estimates.h`. */
export const ESTIMATES = ['smooth', 'steered', 'whitened', 'curved', 'dtnn', 'lowRank'] as const;

export type EstimateName = (typeof ESTIMATES)[number];

const COUNT = ESTIMATES.length;

/** The estimates that can be left out, with about how much time each takes. The others are made in any case. */
const COSTS = { dtnn: 8, lowRank: 3, steered: 1, curved: 1 } as const;

/** `errors` is the Gram matrix of the estimates' errors. */
export function squaredError(errors: ArrayLike<number>, weights: readonly number[]): number {
  return weights.reduce((sum, weight, e) => sum + weight * pull(errors, weights, e), 0);
}

function pull(errors: ArrayLike<number>, weights: readonly number[], e: number): number {
  return weights.reduce((sum, weight, f) => sum + weight * errors[e * COUNT + f], 0);
}

/** The weights, not negative and with a sum of 1, of least squared error. Only those listed in `used` can be above 0. */
export function fitWeights(errors: ArrayLike<number>, used: readonly number[]): number[] {
  const weights = ESTIMATES.map((_, e) => (used.includes(e) ? 1 / used.length : 0));
  // Each step moves weight between two estimates, as far as lowers the error.
  for (let sweep = 0, moved = 1; sweep < 100 && moved > 1e-4; sweep++) {
    moved = 0;
    for (const e of used) {
      for (const f of used) {
        const distance = errors[e * COUNT + e] - 2 * errors[e * COUNT + f] + errors[f * COUNT + f];
        if (f <= e || !(distance > 0)) continue;
        const best = (pull(errors, weights, f) - pull(errors, weights, e)) / distance;
        const shift = Math.min(Math.max(best, -weights[e]), weights[f]);
        weights[e] += shift;
        weights[f] -= shift;
        moved += Math.abs(shift);
      }
    }
  }
  return weights;
}

/** The candidates, less those that cost more time than they gain under any of these Gram matrices. */
export function worthMaking(grams: readonly Float64Array[], candidates: number[], leastGain: number): number[] {
  const leastError = (gram: Float64Array, used: number[]): number => squaredError(gram, fitWeights(gram, used));
  let used = candidates;
  for (const [name, cost] of Object.entries(COSTS)) {
    if (name === 'curved' && used.includes(ESTIMATES.indexOf('dtnn'))) continue; // DTNN starts from it
    const others = used.filter((e) => ESTIMATES[e] !== name);
    const harmless = (gram: Float64Array): boolean =>
      leastError(gram, others) <= (1 + cost * leastGain) * leastError(gram, used);
    if (others.length > 0 && grams.every(harmless)) used = others;
  }
  return used;
}

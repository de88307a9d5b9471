// How large the error is at each gap, learned from hidden observations.
import { clamp, sum } from '../../../../base/statistics.js';
import type { Run } from '../../../../pipeline/run.js';
import { meanSquare, quantilesOf } from '../../shared/error-model.js';
import type { Scene } from '../describe/scene.js';
import { SCATTERED } from '../grid.js';
import type { ErrorModel } from '../model.js';
import { errorsOf } from '../validate/contest.js';
import type { Evidence } from './audit.js';
import { FEATURE_COUNT, featuresAt, unitOf } from './features.js';

/**
 * What is known beforehand counts as this many scattered entries; or, as those of a hole err together, as this share.
 * Trials that lack a stage tell the level of the error, but not how it goes with the estimate's own detail.
 */
const PRIOR = { scattered: 20, holes: 0.15, untried: 100 };

export async function fitErrorModel(
  { fair, others, untriedGain }: Evidence,
  scene: Scene,
  run: Run,
): Promise<ErrorModel> {
  const trials = [...fair, ...others];
  const usesVariance = trials.every(({ grid }) => grid.variance ?? grid.residuals);
  const parts = await Promise.all(
    trials.map(({ grid, positions }) => featuresAt(grid, positions, usesVariance, scene, run)),
  );
  const errors = errorsOf(trials).map((error) => ((untriedGain ?? 1) * error) / unitOf(scene));
  const priorWeight =
    trials[0].kind === SCATTERED ? PRIOR.scattered / errors.length : untriedGain ? PRIOR.untried : PRIOR.holes;
  const features = joined(parts);
  const inputs = { features, errors, priorWeight, lostSlices: scene.tied[0] && scene.tied[1] };
  const coefficients = [...(await run.lane.run({ task: 'errorModel', inputs })).coefficients];

  const count = sum(fair.map(({ positions }) => positions.length));
  const [scored, sizes] = [
    errors.subarray(0, count),
    sizesOf(features.subarray(0, count * FEATURE_COUNT), coefficients),
  ];
  const measured = meanSquare(scored);
  const quantiles = quantilesOf(sizes.map((size, n) => scored[n] / size));
  return { coefficients, usesDoubt: usesVariance, factor: measured / meanSquare(sizes), quantiles, measured };
}

/** The size of the error at each of the entries whose features these are. */
export function sizesOf(features: Float32Array, coefficients: readonly number[]): Float64Array {
  const sizes = new Float64Array(features.length / FEATURE_COUNT);
  for (let n = 0; n < sizes.length; n++) {
    let logarithm = 0;
    for (let feature = 0; feature < FEATURE_COUNT; feature++)
      logarithm += coefficients[feature] * features[n * FEATURE_COUNT + feature];
    sizes[n] = Math.exp(clamp(logarithm, -40, 3));
  }
  return sizes;
}

function joined(parts: readonly Float32Array[]): Float32Array {
  const all = new Float32Array(sum(parts.map(({ length }) => length)));
  let offset = 0;
  for (const part of parts) {
    all.set(part, offset);
    offset += part.length;
  }
  return all;
}

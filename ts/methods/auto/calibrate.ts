// Weighing the estimates on hidden observations in a sample of tiles.
import type { Problem } from '../../pipeline/problem.js';
import type { Run } from '../../pipeline/run.js';
import type { Tiling } from '../../pipeline/tiles/tiling.js';
import type { Census } from './census.js';
import type { EffortLevel } from './effort.js';
import { probe } from './probes.js';
import { sampleOf } from './sample.js';
import { ESTIMATES, fitWeights, squaredError, worthMaking } from './weights.js';

/** Data is rough where neighbours differ by this share of what any two entries do. */
const ROUGH = 0.5;

const UNINFORMED = ESTIMATES.map((name) => (name === 'smooth' || name === 'whitened' ? 0.5 : 0));

export interface Calibration {
  /** For each kind of gap, the weight of each estimate. */
  weights: number[][];
  /** For each kind of gap, the blend's squared error as a share of the draft's. */
  gains: number[];
}

/** The probes' scores also go to `census`, which has none yet. */
export async function calibrate(
  problem: Problem,
  tiling: Tiling,
  effort: EffortLevel,
  census: Census,
  run: Run,
): Promise<Calibration> {
  const sample = await sampleOf(problem, tiling, run);
  // The low-rank estimate is slow, and of use only where neighbours say little.
  const rough = sample.roughness > ROUGH * problem.scale.spread;
  const offered = effort.candidates
    .filter((name) => rough || name !== 'lowRank')
    .map((name) => ESTIMATES.indexOf(name));
  const { errors, made } = await probe(problem, sample, offered, effort, census, run);
  const sources = census.sources();
  if (!sources) return { weights: [UNINFORMED, UNINFORMED], gains: [1, 1] };

  const grams = sources.map((source) => errors[source]);
  const used = worthMaking(grams, made, effort.leastGain);
  const weights = grams.map((gram) => fitWeights(gram, used));
  const gains = sources.map((source, kind) => squaredError(grams[kind], weights[kind]) / census.draftErrors[source]);
  return { weights, gains: gains.map((gain) => (gain > 0 && gain < Infinity ? gain : 1)) };
}

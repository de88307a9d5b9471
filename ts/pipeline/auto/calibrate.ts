// Weighing the estimates on hidden observations in a sample of tiles.
import { inOrder } from '../jobs.js';
import type { Problem } from '../method.js';
import type { Run } from '../run.js';
import type { Tiling } from '../tiling.js';
import { HOLE, KINDS, SCATTERED, type Census } from './census.js';
import type { EffortLevel } from './effort.js';
import { sampleOf, type Sample } from './sample.js';
import { tileJob } from './tile-job.js';
import { ESTIMATES, fitWeights, squaredError } from './weights.js';

/** Hiding more would tell the weights better, but would make the errors seem larger than they are. */
const HIDDEN_SHARE = 0.07;
/** With fewer hidden entries than this, as many tiles are probed again. */
const PLENTY = 1500;
/** Probes are numbered apart from the tiles, so that they hide other entries than those will. */
const FIRST_PROBE = 1_000_003;
/** Data is rough where neighbours differ by this share of what any two entries do. */
const ROUGH = 0.5;

/** The estimates that can be left out, with about how much time each takes. The others are made in any case. */
const COSTS = { dtnn: 5, lowRank: 3, steered: 1, curved: 1 } as const;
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
  level: EffortLevel,
  census: Census,
  run: Run,
): Promise<Calibration> {
  const sample = await sampleOf(problem, tiling, run);
  // The low-rank estimate is slow, and of use only where neighbours say little.
  const rough = sample.roughness > ROUGH * problem.scale.spread;
  const effort = { ...level, candidates: level.candidates.filter((name) => rough || name !== 'lowRank') };
  const errors = await probe(problem, sample, effort, census, run);
  const sources = census.sources();
  if (!sources) return { weights: [UNINFORMED, UNINFORMED], gains: [1, 1] };

  const grams = sources.map((source) => errors[source]);
  const used = worthMaking(grams, effort);
  const weights = grams.map((gram) => fitWeights(gram, used));
  const gains = sources.map((source, kind) => squaredError(grams[kind], weights[kind]) / census.draftErrors[source]);
  return { weights, gains: gains.map((gain) => (gain > 0 && gain < Infinity ? gain : 1)) };
}

/** For each kind of gap, the Gram matrix of the estimates' errors on the hidden entries. */
async function probe(
  problem: Problem,
  sample: Sample,
  effort: EffortLevel,
  census: Census,
  run: Run,
): Promise<Float64Array[]> {
  const wanted = ESTIMATES.map((name) => Number(effort.candidates.includes(name)));
  const inputs = { ...effort.recipe, hiddenShare: HIDDEN_SHARE, weights: [...wanted, ...wanted] };
  const errors = KINDS.map(() => new Float64Array(ESTIMATES.length ** 2));
  const take = (first: number): Promise<void> =>
    inOrder(
      effort.probes,
      run,
      async (n) =>
        run.lane.run(await tileJob('autoProbe', problem, sample.tile(first + n), FIRST_PROBE + first + n, inputs, run)),
      (outputs, n) => {
        census.addScores(sample.tile(first + n).index, outputs);
        [outputs.scatteredErrors, outputs.holeErrors].forEach((gram, kind) =>
          gram.forEach((error, i) => (errors[kind][i] += error)),
        );
        run.advance((first + n + 1) / effort.probes);
      },
    );

  await take(0);
  // The entries of one hole err together, so a tile's holes are few samples however many entries they have.
  if (census.hidden[HOLE] > 0 || census.hidden[SCATTERED] < PLENTY) await take(effort.probes);
  return errors;
}

/** The candidates, less those that cost more time than any kind of gap gains from them. */
function worthMaking(grams: Float64Array[], { candidates, leastGain }: EffortLevel): number[] {
  const leastError = (gram: Float64Array, used: number[]): number => squaredError(gram, fitWeights(gram, used));
  let used = candidates.map((name) => ESTIMATES.indexOf(name));
  for (const [name, cost] of Object.entries(COSTS)) {
    if (name === 'curved' && used.includes(ESTIMATES.indexOf('dtnn'))) continue; // DTNN starts from it
    const others = used.filter((e) => ESTIMATES[e] !== name);
    if (grams.every((gram) => leastError(gram, others) <= (1 + cost * leastGain) * leastError(gram, used)))
      used = others;
  }
  return used;
}

// Running every estimate on a sample of tiles, with some of their observations hidden.
import type { JobOutputs } from '../../core/job.js';
import type { Problem } from '../../pipeline/problem.js';
import type { Run } from '../../pipeline/run.js';
import { inOrder } from '../../pipeline/tiles/jobs.js';
import { HOLE, SCATTERED, type Census } from './census.js';
import type { EffortLevel } from './effort.js';
import type { Sample } from './sample.js';
import { tileJob } from './tile-job.js';
import { ESTIMATES, fitWeights, squaredError, worthMaking } from './weights.js';

/** Hiding more would tell the weights better, but would make the errors seem larger than they are. */
const HIDDEN_SHARE = 0.07;
/** Probes are numbered apart from the tiles, so that they hide other entries than those will. */
const FIRST_PROBE = 1_000_003;
/** With fewer hidden entries than this, a second round of tiles is probed. */
const PLENTY = 1500;
/** Further rounds are probed while the blend's gain over the draft has a larger relative standard error. */
const MAX_DOUBT = 0.1;

export interface Findings {
  /** For each kind of gap, the Gram matrix of the estimates' errors on the hidden entries. */
  errors: Float64Array[];
  /** The estimates that every probe made. */
  made: number[];
}

export async function probe(
  problem: Problem,
  sample: Sample,
  offered: number[],
  effort: EffortLevel,
  census: Census,
  run: Run,
): Promise<Findings> {
  const probes: JobOutputs[] = [];
  const errors = (): Float64Array[] => [sumOf(probes, 'scatteredErrors'), sumOf(probes, 'holeErrors')];
  let made = offered;
  // The entries of one hole err together, so a tile's holes are few samples however many entries they have.
  const thin = (): boolean => census.hidden[HOLE] > 0 || census.hidden[SCATTERED] < PLENTY;
  const wantsMore = (round: number): boolean =>
    round === 0 || (round === 1 && thin()) || doubt(probes, made) > MAX_DOUBT;

  for (let round = 0; round < effort.probeRounds && wantsMore(round); round++) {
    // Later rounds spare the estimates that have fallen well short.
    if (census.sources()) made = worthMaking(errors(), made, effort.leastGain / 2);
    const wanted = ESTIMATES.map((_, e) => Number(made.includes(e)));
    const inputs = { ...effort.recipe, hiddenShare: HIDDEN_SHARE, weights: [...wanted, ...wanted] };
    const first = probes.length;
    await inOrder(
      effort.probes,
      run,
      async (n) =>
        run.lane.run(await tileJob('autoProbe', problem, sample.tile(first + n), FIRST_PROBE + first + n, inputs, run)),
      (outputs, n) => {
        census.addScores(sample.tile(first + n).index, outputs);
        run.advance(probes.push(outputs) / effort.probes);
      },
    );
  }
  return { errors: errors(), made };
}

function sumOf(probes: JobOutputs[], name: string): Float64Array {
  return Float64Array.from(probes[0][name], (_, i) => probes.reduce((sum, outputs) => sum + outputs[name][i], 0));
}

/** By the jackknife, on scattered gaps. It is large where tiles favour different estimates. */
function doubt(probes: JobOutputs[], used: number[]): number {
  const weights = fitWeights(sumOf(probes, 'scatteredErrors'), used);
  const logGains = probes.map((left) => {
    const others = probes.filter((outputs) => outputs !== left);
    return Math.log(squaredError(sumOf(others, 'scatteredErrors'), weights) / sumOf(others, 'draftErrors')[SCATTERED]);
  });
  const count = logGains.length;
  const mean = logGains.reduce((sum, gain) => sum + gain) / count;
  return Math.sqrt((logGains.reduce((sum, gain) => sum + (gain - mean) ** 2, 0) * (count - 1)) / count);
}

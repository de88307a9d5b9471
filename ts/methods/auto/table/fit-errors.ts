// Fitting the error model on the hidden readings.
import { sum } from '../../../base/statistics.js';
import type { Run } from '../../../pipeline/run.js';
import type { Limits } from '../shared/codings.js';
import { QUANTILE_COUNT, quantilesOf } from '../shared/error-model.js';
import { blendOf, type Blend } from './blend.js';
import { missOf } from './coding.js';
import {
  PREDICTOR_COUNT,
  predictorsOf,
  PRIOR_SLOPES,
  sizesOf,
  widthOf,
  type TableErrorModel,
  type VariableErrors,
} from './errors.js';
import { plainList, runJob } from './jobs.js';
import { READ, type Variable } from './sheet.js';
import { SITUATIONS } from './situations.js';
import type { Evidence, Hidden } from './validate.js';
import type { Mix } from './weigh.js';

/** The hidden readings that the regression takes: about this many in all, but this many of each variable. */
const SAMPLES = { all: 20_000, each: 300 };
/** The independent readings that a prior slope counts for. */
const RIDGE = 10;
/** A variable with fewer hidden readings gets the range of its readings for an interval. */
const LEAST_SAMPLES = 8;
/** A variable's own quantiles count as much as those of all variables once it has this many independent readings. */
const HALF_TRUST = 150;
/** Fewer equal readings than this do not show a variable to be constant. */
const LEAST_CONSTANT = 5;

/** One variable's hidden readings in all trials. */
interface Samples {
  situations: Uint8Array;
  shares: Float32Array;
  predictors: Float32Array;
  /** On the plain scale; and in widths of the variable's range. Both allow for the optimism of the weights. */
  errors: Float64Array;
  misses: Float64Array;
  disagreement: number;
}

export async function fitErrors(
  { truth, trials }: Evidence,
  mixes: readonly Mix[][],
  limits: Limits,
  run: Run,
): Promise<TableErrorModel> {
  const all: Samples[] = [];
  for (const [n, variable] of truth.variables.entries()) {
    all.push(
      await samplesOf(
        variable,
        variable.features.length > 0 ? trials.map((gaps) => gaps[n]) : [],
        mixes[n],
        limits,
        run,
      ),
    );
  }
  const { slopes, offsets } = await regress(all, run);
  const fits = all.map((samples, n) => {
    const own = offsets.slice(n * SITUATIONS, (n + 1) * SITUATIONS);
    return { offsets: own, ...calibrate(samples, sizesOf(samples.predictors, samples.situations, slopes, own)) };
  });
  const most = Math.max(SAMPLES.each, SAMPLES.all / all.length);
  const thinned = ({ ratios }: { ratios: Float64Array }): number[] => [
    ...ratios.filter((_, k) => k % Math.ceil(ratios.length / most) === 0),
  ];
  // The sizes of a variable that is known exactly stand at their floor, so its ratios say nothing of other variables'.
  const erring = fits.filter(({ ratios }) => ratios.reduce((total, ratio) => total + ratio, 0) > ratios.length / 2);
  const common = quantilesOf((erring.length > 0 ? erring : fits).flatMap(thinned));

  const variables = fits.map(({ offsets: own, unit, ratios, count }, n): VariableErrors | null => {
    const { model, states } = truth.variables[n];
    if (model.kind === 'constant' && states.filter((state) => state === READ).length >= LEAST_CONSTANT) {
      return { offsets: own, disagreement: 1, unit: 0, quantiles: new Array<number>(QUANTILE_COUNT).fill(0) };
    }
    if (ratios.length === 0) return null;
    const trust = count / (count + HALF_TRUST);
    const quantiles = quantilesOf(ratios).map((quantile, level) => trust * quantile + (1 - trust) * common[level]);
    return {
      offsets: own,
      disagreement: all[n].disagreement,
      unit,
      quantiles: ratios.length >= LEAST_SAMPLES ? quantiles : null,
    };
  });
  return { slopes, variables };
}

async function samplesOf(
  variable: Variable,
  parts: readonly Hidden[],
  mixes: readonly Mix[],
  limits: Limits,
  run: Run,
): Promise<Samples> {
  const { model } = variable;
  const blends: Blend[] = [];
  for (const gaps of parts)
    blends.push(
      await blendOf(
        model,
        gaps,
        mixes.map(({ weights }) => weights),
        limits,
        run,
      ),
    );
  const count = sum(parts.map(({ rows }) => rows.length));
  const disagreement =
    sum(blends.map(({ disagreements }) => disagreements.reduce((total, each) => total + each, 0))) / count || 1;
  const samples = {
    situations: new Uint8Array(count),
    shares: new Float32Array(count),
    predictors: new Float32Array(count * PREDICTOR_COUNT),
    errors: new Float64Array(count),
    misses: new Float64Array(count),
    disagreement,
  };
  const allowances = Float64Array.from(mixes, ({ optimism }) => Math.sqrt(optimism));
  let at = 0;
  for (const [trial, gaps] of parts.entries()) {
    const blend = blends[trial];
    samples.situations.set(gaps.situations, at);
    samples.shares.set(gaps.shares, at);
    samples.predictors.set(await predictorsOf(model, gaps, blend, disagreement, run), at * PREDICTOR_COUNT);
    score(samples, at, variable, gaps, blend, allowances);
    at += gaps.rows.length;
  }
  return samples;
}

/** Writes the errors and the misses of one trial, from `first` on. `allowances` has a factor for each situation. */
function score(
  { errors, misses }: Samples,
  first: number,
  { model, features, readings }: Variable,
  { rows, situations }: Hidden,
  blend: Blend,
  allowances: Float64Array,
): void {
  const width = widthOf(model);
  for (let k = 0; k < rows.length; k++) {
    let squares = 0;
    for (let c = 0; c < features.length; c++)
      squares += (blend.features[c * rows.length + k] - features[c].plain[rows[k]]) ** 2;
    errors[first + k] = allowances[situations[k]] * Math.sqrt(squares);
    misses[first + k] = (allowances[situations[k]] * missOf(model, blend.values[k], readings[rows[k]])) / width;
  }
}

/** The offsets are those of each situation, variable after variable. */
async function regress(all: readonly Samples[], run: Run): Promise<{ slopes: number[]; offsets: number[] }> {
  const strides = all.map(({ errors }) => Math.ceil(errors.length / Math.max(SAMPLES.each, SAMPLES.all / all.length)));
  const count = sum(all.map(({ errors }, n) => Math.ceil(errors.length / strides[n]) || 0));
  if (count === 0) return { slopes: PRIOR_SLOPES, offsets: new Array<number>(all.length * SITUATIONS).fill(0) };
  const [features, errors, weights] = [PREDICTOR_COUNT * count, count, count].map((length) => new Float32Array(length));
  const [variables, situations] = [new Int32Array(count), new Uint8Array(count)];
  let at = 0;
  all.forEach((samples, n) => {
    for (let k = 0; k < samples.errors.length; k += strides[n], at++) {
      for (let p = 0; p < PREDICTOR_COUNT; p++)
        features[at * PREDICTOR_COUNT + p] = samples.predictors[k * PREDICTOR_COUNT + p];
      errors[at] = samples.errors[k];
      weights[at] = Math.min(strides[n] * samples.shares[k], 1);
      variables[at] = n;
      situations[at] = samples.situations[k];
    }
  });
  const prior = { priorSlopes: PRIOR_SLOPES, ridges: PRIOR_SLOPES.map((_, p) => (p > 0 ? RIDGE : 0)) };
  const sizes = { situationCount: SITUATIONS, variableCount: all.length };
  const inputs = { features, errors, weights, variables, situations, ...prior, ...sizes };
  const { slopes, offsets } = await runJob({ task: 'tableErrorSizes', inputs }, 2 * count, run);
  return { slopes: plainList(slopes), offsets: plainList(offsets) };
}

/** `count` is of independent readings. */
function calibrate(
  { shares, errors, misses }: Samples,
  sizes: Float64Array,
): { unit: number; ratios: Float64Array; count: number } {
  let [count, squaredMisses, squaredSizes] = [0, 0, 0];
  for (let k = 0; k < sizes.length; k++) {
    const weight = shares[k];
    count += weight;
    squaredMisses += weight * misses[k] ** 2;
    squaredSizes += weight * sizes[k] ** 2;
  }
  // The sizes were fitted on these very errors, which therefore lie closer to them than new ones will.
  const allowance = 1 + 0.5 / (count + 1);
  return {
    unit: Math.sqrt(squaredMisses / squaredSizes),
    ratios: errors.map((error, k) => (allowance * error) / sizes[k]),
    count,
  };
}

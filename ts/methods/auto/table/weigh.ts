// The weights of the estimators for each variable in each situation.
//
// One variable in one situation may have few hidden readings, or none. So its weights are fitted on its own errors plus
// those of other variables in that situation, and its own in the others, each counting for a few readings: fewer the
// less the estimators rank alike there. The built-in plan counts for a few more.
import { clamp, mean, sum } from '../../../base/statistics.js';
import type { Run } from '../../../pipeline/run.js';
import { byEffort, priceOfTime } from '../budget.js';
import { fitWeights, worthMaking } from '../shared/weights.js';
import { ROUGHNESS_COUNT } from './estimate.js';
import type { TableEstimator } from './estimators/estimator.js';
import { runErrands, type Errand } from './jobs.js';
import type { ValidationPlan } from './plan.js';
import { spread, type TableScene } from './scene.js';
import { SITUATIONS } from './situations.js';
import type { Evidence } from './validate.js';

/** The most independent readings that each of the wider pools counts for. */
const PRIOR = { peers: 200, situation: 2, variable: 20, table: 1, plan: 2 };
/**
 * In what it borrows, a variable takes an estimator for at most this many times as poor as it has found it itself.
 * Straight lines fill time stamps a million times better than a regression does, which says nothing of other columns.
 * Peers are heard out further, since each counts only as far as it is alike.
 */
const MOST_RATIO = { ofPeers: 100, ofAll: 4 };
/**
 * Among fewer hidden readings than this, a handful in turbulent stretches would settle the weights. Each error is then
 * divided by this power of the roughness near it, and of that more widely around it.
 */
const CALMING = { readings: 250, power: 0.3 };
/**
 * An estimator with r times the best one's squared error can gain 1/r of that, and may lose more at a peak that no trial
 * met. So after the few trials of a built-in plan it takes part only up to this ratio, which grows by 1 with each so many
 * hidden readings.
 */
const POOR = { ratio: 1.3, readings: 100 };
/** The other variables that one is compared with. */
const MOST_PEERS = 48;
/** Below this many entries, time counts for less and less. */
const AMPLE_WORK = 300_000;
/** No estimator is made for the sake of a situation that has less than this share of the gaps. */
const LEAST_SHARE = 0.08;
/** A smaller weight is not worth a job. */
const LEAST_WEIGHT = 0.005;

/** The blend for one variable in one situation. */
export interface Mix {
  /** For each estimator; or none, where the situation does not occur. */
  weights: number[];
  /** The factor by which its squared error on new readings exceeds that on those to which it was fitted (Akaike). */
  optimism: number;
}

/** The sums of the products of the estimators' errors, over readings that count as `count` independent ones. */
class Errors {
  count = 0;
  readonly size: number;
  /** A square of that size. */
  sums: Float64Array;

  constructor(estimators: number) {
    this.size = estimators;
    this.sums = new Float64Array(estimators ** 2);
  }

  get gram(): number[][] {
    return Array.from({ length: this.size }, (_, e) => [...this.sums.subarray(e * this.size, (e + 1) * this.size)]);
  }

  get squares(): number[] {
    const squares: number[] = [];
    for (let e = 0; e < this.size; e++) squares.push(this.sums[e * (this.size + 1)]);
    return squares;
  }

  /** The squared error of the best estimator. */
  get unit(): number {
    const { squares } = this;
    return Math.min(...squares) + 1e-6 * Math.max(...squares);
  }

  /** Those of these estimators whose squared error is at most `ratio` times the least of theirs. */
  closeToBest(estimators: readonly number[], ratio: number): number[] {
    const { squares } = this;
    const most = ratio * Math.min(...estimators.map((e) => squares[e]));
    return estimators.filter((e) => !(squares[e] > most));
  }

  /** From 0 to 1: how far these errors bear out that the estimators rank as there. */
  likeness({ unit, squares, count }: Errors): number {
    const units = unit / this.unit;
    const misfits = this.squares.map((square, e) => Math.log((units * square + unit) / (squares[e] + unit)) ** 2);
    return 1 / (1 + (mean(misfits) * Math.min(this.count, count, 400)) / 10) || 1;
  }

  /** Adds other errors as this many readings, in units of the error of their best estimator. */
  pool(other: Errors | undefined, count = other?.count ?? 0): this {
    const unit = other && count > 0 ? other.unit : 0;
    if (!other || !(unit > 0)) return this;
    for (let at = 0; at < this.sums.length; at++) this.sums[at] += (count / unit) * other.sums[at];
    this.count += count;
    return this;
  }

  /** The same, but with each estimator's squared error at most its ratio times the best. */
  capped(ratios: readonly number[]): Errors {
    const { unit, squares, size } = this;
    if (squares.every((square, e) => square <= ratios[e] * unit)) return this;
    const copy = new Errors(size);
    const factors = squares.map((square, e) => Math.min(Math.sqrt((ratios[e] * unit) / square), 1));
    for (let at = 0; at < size * size; at++)
      copy.sums[at] = this.sums[at] * factors[at % size] * factors[Math.floor(at / size)];
    squares.forEach((square, e) => (copy.sums[e * (size + 1)] = clamp(square, unit, ratios[e] * unit)));
    copy.count = this.count;
    return copy;
  }

  /** Adds the squared distance of the weights from these, which is a quadratic form where both sum to 1. */
  drawTowards(weights: readonly number[], count: number): this {
    const norm = sum(weights.map((weight) => weight ** 2));
    for (let at = 0; at < this.sums.length; at++) {
      const [e, f] = [at % this.size, Math.floor(at / this.size)];
      this.sums[at] += count * (+(e === f) - weights[e] - weights[f] + norm);
    }
    this.count += count;
    return this;
  }
}

/** For each variable and situation. */
export async function weigh(
  { estimators, isBuiltIn }: ValidationPlan,
  evidence: Evidence,
  scene: TableScene,
  run: Run,
): Promise<Mix[][]> {
  const pooled = (parts: readonly (Errors | undefined)[]): Errors =>
    parts.reduce<Errors>((total, part) => total.pool(part), new Errors(estimators.length));
  const own = await measureErrors(evidence, estimators.length, run);

  const byVariable = own.map(pooled);
  const bySituation = Array.from({ length: SITUATIONS }, (_, s) => pooled(own.map((errors) => errors[s])));
  const overall = pooled(bySituation);
  const typicalSituations = bySituation.map((errors) => (errors.count > 0 ? errors.likeness(overall) : 1));
  const tried = [...own.keys()].filter((n) => byVariable[n].count > 0);

  const used = worthTheirTime(estimators, bySituation, scene);
  const priors = estimators.map(({ prior }, e) => (used.includes(e) ? (prior?.(scene) ?? 0) + 1e-9 : 0));
  const plan = priors.map((prior) => prior / sum(priors));
  const mixesOf = (n: number): Mix[] => {
    const peers = spread(tried, MOST_PEERS, n).filter((peer) => peer !== n);
    const likenesses = peers.map((peer) => byVariable[n].likeness(byVariable[peer]));
    const { squares, unit } = byVariable[n];
    const [ofPeer, ratios] = [MOST_RATIO.ofPeers, MOST_RATIO.ofAll].map((most) =>
      squares.map((square) => most * Math.max(square / unit, 1) || Infinity),
    );
    const general = overall.capped(ratios);
    const likest = Math.max(...likenesses, 0);
    return scene.counts[n].map((gaps, s) => {
      const [errors, count] = [own[n][s], own[n][s]?.count ?? 0];
      if (gaps + count === 0) return { weights: [], optimism: 1 };
      const ofPeers = pooled([]);
      peers.forEach((peer, k) =>
        ofPeers.pool(own[peer][s]?.capped(ofPeer), likenesses[k] * (own[peer][s]?.count ?? 0)),
      );
      const all = pooled([errors])
        .pool(ofPeers, Math.min(ofPeers.count, likest * PRIOR.peers))
        .pool(byVariable[n], typicalSituations[s] * Math.min(byVariable[n].count - count, PRIOR.variable))
        .pool(bySituation[s].capped(ratios), likest * Math.min(bySituation[s].count, PRIOR.situation))
        .pool(general, likest * typicalSituations[s] * Math.min(overall.count, PRIOR.table));
      const able = isBuiltIn ? all.closeToBest(used, POOR.ratio + byVariable[n].count / POOR.readings) : used;
      const kept = fitWeights(all.drawTowards(plan, PRIOR.plan).gram, able).map((weight) =>
        weight >= LEAST_WEIGHT ? weight : 0,
      );
      const freedom = kept.filter((weight) => weight > 0.02).length - 1;
      const total = sum(kept);
      return { weights: kept.map((weight) => weight / total), optimism: 1 + Math.min((2 * freedom) / all.count, 1) };
    });
  };
  const mixes: Mix[][] = [];
  const mixAll = (start: number, end: number): void => {
    for (let n = start; n < end; n++) mixes.push(mixesOf(n));
  };
  await run.inSlices(own.length, mixAll, 1 << 14);
  return mixes;
}

/** For each variable, and each situation in which it had hidden readings. */
async function measureErrors(
  { truth, trials }: Evidence,
  estimators: number,
  run: Run,
): Promise<(Errors | undefined)[][]> {
  const all = truth.variables.map((): (Errors | undefined)[] => []);
  const errands = truth.variables.flatMap(({ features }, n): Errand[] => {
    const parts = trials.map((gaps) => gaps[n]);
    const samples = features.length * sum(parts.map(({ rows }) => rows.length));
    const power = samples < CALMING.readings * features.length ? CALMING.power : 0;
    const occurring: number[] = [];
    const start: Errand['start'] = () => {
      const [misses, classes] = [new Float32Array(samples * estimators), new Uint8Array(samples)];
      let at = 0;
      for (const { rows, situations, estimates, shares, roughness } of parts) {
        for (let k = 0; k < rows.length; k++) {
          if (!all[n][situations[k]]) occurring.push(situations[k]);
          (all[n][situations[k]] ??= new Errors(estimators)).count += shares[k];

          const scale = roughness
            ? Math.exp(-power * (roughness[ROUGHNESS_COUNT * k] + roughness[ROUGHNESS_COUNT * k + 1]))
            : 1;
          for (let c = 0; c < features.length; c++, at++) {
            classes[at] = occurring.indexOf(situations[k]);
            for (let e = 0; e < estimators; e++) {
              misses[at * estimators + e] =
                scale * ((estimates[e]?.[c * rows.length + k] ?? 0) - features[c].plain[rows[k]]);
            }
          }
        }
      }
      return { task: 'tableErrorProducts', inputs: { misses, classes, estimators, count: occurring.length } };
    };
    const take: Errand['take'] = ({ sums }) =>
      occurring.forEach((situation, c) =>
        all[n][situation]?.sums.set(sums.subarray(c * estimators ** 2, (c + 1) * estimators ** 2)),
      );
    return samples > 0 ? [{ cost: 20 + 0.2 * samples, start, take }] : [];
  });
  await runErrands(errands, run);
  return all;
}

/** The indices of the estimators that gain enough for their cost. In a small table, every cost is small enough. */
function worthTheirTime(
  estimators: readonly TableEstimator[],
  bySituation: readonly Errors[],
  scene: TableScene,
): number[] {
  const price = priceOfTime(byEffort(scene, 0.05, 0.008, 0.001), scene.entries, AMPLE_WORK);
  const isFree = ({ cost }: TableEstimator): boolean => price * cost < 0.005;
  if (estimators.every(isFree)) return [...estimators.keys()];
  const costOf = (used: readonly number[]): number => sum(used.map((e) => estimators[e].cost));
  const shares = bySituation.map(({ count }, s) => (count > 0 ? sum(scene.counts.map((own) => own[s])) : 0));
  const least = scene.reusable ? 1 : LEAST_SHARE * scene.gapCount;
  const wanted = bySituation.flatMap((errors, s) =>
    shares[s] >= least ? worthMaking(errors.gram, (used) => price * costOf(used)) : [],
  );
  return estimators.flatMap((estimator, e) =>
    wanted.length === 0 || wanted.includes(e) || isFree(estimator) ? [e] : [],
  );
}

// The weights of the estimators for each variable in each situation.
//
// One variable in one situation may have few hidden readings, or none. So its weights are fitted on its own errors plus
// those of the other variables in that situation, and its own in the others, each counting for a few readings: fewer
// still if the variable, or the situation, is unlike the rest.
import { clamp, mean, sum } from '../../../base/statistics.js';
import type { Run } from '../../../pipeline/run.js';
import { byEffort } from '../grid/estimators/estimator.js';
import { fitWeights, worthMaking } from '../shared/weights.js';
import type { TableEstimator } from './estimators.js';
import type { TableScene } from './scene.js';
import { entriesOf, type Field } from './sheet.js';
import { runOf, SITUATIONS } from './situations.js';
import type { Held } from './validate.js';

/** The most independent readings that each of the wider pools counts for. */
const PRIOR = { situation: 160, variable: 20, table: 2 };
/** With fewer independent hidden readings than this, the weights would be chance. */
const LEAST_HELD = 6;
/** Below this many entries, time counts for less and less. */
const SMALL_WORK = 300_000;
/** No estimator is made for the sake of a situation that has less than this share of the gaps. */
const TRIFLE = 0.08;

/** The blend for one variable in one situation. */
export interface Mix {
  /** For each estimator. */
  weights: number[];
  /** The factor by which its squared error on new readings exceeds that on those to which it was fitted (Akaike). */
  optimism: number;
}

/** For each field and situation. */
export type Mixes = Mix[][];

/** The sums of the products of the estimators' errors, over readings that count as `count` independent ones. */
class Errors {
  count = 0;
  readonly sums: number[][];

  constructor(estimators: number) {
    this.sums = Array.from({ length: estimators }, () => new Array<number>(estimators).fill(0));
  }

  /** The squared error of the best estimator. */
  get unit(): number {
    const squares = this.sums.map((row, e) => row[e]);
    return Math.min(...squares) + 1e-6 * Math.max(...squares);
  }

  /** From 0 to 1: how far these errors, which are part of the others, bear out that the estimators rank as there. */
  likeness(whole: Errors): number {
    const units = whole.unit / this.unit;
    const misfits = this.sums.map(
      (row, e) => Math.log((units * row[e] + whole.unit) / (whole.sums[e][e] + whole.unit)) ** 2,
    );
    return 1 / (1 + (mean(misfits) * Math.min(this.count, 400)) / 10) || 1;
  }

  /** Adds other errors as this many readings, in units of the error of their best estimator. */
  pool(other: Errors, count: number): this {
    const { unit } = other;
    if (!(unit > 0)) return this;
    this.sums.forEach((row, e) => row.forEach((_, f) => (row[f] += (count / unit) * other.sums[e][f])));
    this.count += count;
    return this;
  }
}

function errorsOf({ columns }: Field, trials: readonly Held[], estimators: number): Errors[] {
  const all = Array.from({ length: SITUATIONS }, () => new Errors(estimators));
  const misses = new Float64Array(estimators);
  for (const { rows, situations, estimates } of trials) {
    rows.forEach((row, n) => {
      const errors = all[situations[n]];
      errors.count += 1 / runOf(situations[n]);
      columns.forEach(({ plain }, c) => {
        for (let e = 0; e < estimators; e++) {
          misses[e] = estimates[c][e][n] - plain.values[row];
          for (let f = 0; f <= e; f++) errors.sums[e][f] += misses[e] * misses[f];
        }
      });
    });
  }
  for (const { sums } of all) sums.forEach((row, e) => row.forEach((_, f) => (row[f] = f > e ? sums[f][e] : row[f])));
  return all;
}

export async function weigh(
  estimators: readonly TableEstimator[],
  held: readonly Held[][],
  scene: TableScene,
  run: Run,
): Promise<Mixes> {
  const { fields, counts } = scene;
  const forEachField = async <Result>(visit: (n: number) => Result): Promise<Result[]> => {
    const results: Result[] = [];
    const visitAll = (start: number, end: number): void => {
      for (let n = start; n < end; n++) results.push(visit(n));
    };
    await run.inSlices(fields.length, visitAll, Math.max(scene.rows.length, 1 << 14));
    return results;
  };
  const pooled = (parts: readonly Errors[]): Errors =>
    parts.reduce((total, part) => total.pool(part, part.count), new Errors(estimators.length));
  const own = await forEachField((n) => errorsOf(fields[n], held[n], estimators.length));
  const byField = await forEachField((n) => pooled(own[n]));
  const bySituation = Array.from({ length: SITUATIONS }, (_, s) => pooled(own.map((errors) => errors[s])));
  const overall = pooled(bySituation);

  const used = worthTheirTime(estimators, bySituation, scene);
  return forEachField((n) =>
    own[n].map((errors, s) => {
      if (counts[n][s] + errors.count === 0) return { weights: estimators.map(() => 0), optimism: 1 };
      if (overall.count < LEAST_HELD) return { weights: uninformed(estimators), optimism: 1 };
      const [typicalField, typicalSituation] = [byField[n].likeness(overall), bySituation[s].likeness(overall)];
      const { sums, count } = pooled([errors])
        .pool(bySituation[s], typicalField * Math.min(bySituation[s].count - errors.count, PRIOR.situation))
        .pool(byField[n], typicalSituation * Math.min(byField[n].count - errors.count, PRIOR.variable))
        .pool(overall, typicalField * typicalSituation * PRIOR.table);
      const weights = fitWeights(sums, used);
      const freedom = weights.filter((weight) => weight > 0.02).length - 1;
      return { weights, optimism: 1 + Math.min((2 * freedom) / count, 1) };
    }),
  );
}

/** With nothing to go by: straight lines, or else the mean. */
function uninformed(estimators: readonly TableEstimator[]): number[] {
  const chosen = estimators.some(({ name }) => name === 'linear') ? 'linear' : 'mean';
  return estimators.map(({ name }) => +(name === chosen));
}

/** The share of each estimator in the answer, over the gaps of these fields. */
export function sharesOf(mixes: Mixes, counts: readonly number[][]): number[] {
  const total = sum(counts.map(sum));
  return mixes[0][0].weights.map((_, e) =>
    sum(mixes.map((own, n) => sum(own.map(({ weights }, s) => (weights[e] * counts[n][s]) / (total || 1))))),
  );
}

/** In a small table, all are. */
function worthTheirTime(
  estimators: readonly TableEstimator[],
  bySituation: readonly Errors[],
  scene: TableScene,
): number[] {
  const price = byEffort(scene, 0.05, 0.008, 0.001) * clamp(entriesOf(scene) / SMALL_WORK, 0, 1);
  const costOf = (used: readonly number[]): number => sum(used.map((e) => estimators[e].cost));
  const total = sum(scene.counts.flat());
  const wanted = bySituation.flatMap(({ sums, count }, s) => {
    const share = sum(scene.counts.map((own) => own[s])) / total;
    return count > 0 && share >= TRIFLE ? worthMaking(sums, (used) => price * costOf(used)) : [];
  });
  const isFree = (cost: number): boolean => wanted.length === 0 || price * cost < 0.005;
  return estimators.flatMap(({ cost }, e) => (wanted.includes(e) || isFree(cost) ? [e] : []));
}

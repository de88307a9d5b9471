// Running estimators on trials, and weighing them there stage by stage.
import { sum } from '../../../../base/statistics.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Scene } from '../describe/scene.js';
import { leaderOf, STAGES, type Estimator } from '../estimators/estimator.js';
import { HOLE, type Grid } from '../grid.js';
import { families, runFamily, type Term } from '../solve/family.js';
import { costOf, type Plan } from '../solve/plan.js';
import type { Trial } from './trials.js';
import { fitWeights, gramOf, worthMaking } from '../../shared/weights.js';

/** One more estimate in a blend lowers the summed squared error by about this many entries' worth, by chance alone. */
const CHANCE = 12;

/** For each estimator, how far it moves each entry of a grid. */
export type Changes = Map<Estimator, Float32Array>;

export interface Verdict {
  /** Its weights are the same for every kind of gap. */
  plan: Plan;
  /** The mean squared error at the hidden entries. */
  error: number;
  /** The trials, with the plan's estimate in their gaps. */
  solved: Trial[];
}

/** Runs estimators of one stage on a grid, each by itself. */
export async function changesOf(
  grid: Grid,
  estimators: readonly Estimator[],
  scene: Scene,
  run: Run,
): Promise<Changes> {
  const targets = estimators.map((estimator) => ({
    estimator,
    weights: [0, 1, 1],
    change: new Float32Array(grid.values.length),
  }));
  await Promise.all(families(targets).map((family) => runFamily(grid, family, scene, run)));
  return new Map(targets.map(({ estimator, change }) => [estimator, change]));
}

/** The errors at the hidden entries of all trials, after a change to each. */
export function errorsOf(trials: readonly Trial[], changes: readonly (Float32Array | undefined)[] = []): Float32Array {
  const errors = new Float32Array(sum(trials.map(({ positions }) => positions.length)));
  let next = 0;
  trials.forEach(({ grid, positions, truths }, t) => {
    const change = changes.at(t);
    positions.forEach((at, n) => (errors[next++] = grid.values[at] + (change ? change[at] : 0) - truths[n]));
  });
  return errors;
}

export function meanSquare(errors: Float32Array): number {
  return gramOf([errors])[0][0];
}

/** Trials of one kind, on which sets of estimators compete. The first stage's estimates are made once, and kept. */
export class Contest {
  readonly trials: Trial[] = [];
  readonly #first: Map<Estimator, Promise<Float32Array>>[] = [];
  readonly #scene: Scene;
  readonly #run: Run;
  /** The natural logarithm of the factor of squared error that a unit of cost is worth. */
  readonly #price: number;

  constructor(scene: Scene, price: number, run: Run) {
    this.#scene = scene;
    this.#price = price;
    this.#run = run;
  }

  add(trials: readonly Trial[]): void {
    this.trials.push(...trials);
    this.#first.push(...trials.map(() => new Map<Estimator, Promise<Float32Array>>()));
  }

  /** The best blend of these estimators of the first stage. */
  async begin(rivals: readonly Estimator[]): Promise<Verdict> {
    const make = async ({ grid }: Trial, t: number): Promise<Changes> => {
      const kept = this.#first[t];
      const wanted = rivals.filter((estimator) => !kept.has(estimator));
      for (const family of families(wanted.map((estimator) => ({ estimator })))) {
        const made = changesOf(
          grid,
          family.map(({ estimator }) => estimator),
          this.#scene,
          this.#run,
        );
        for (const { estimator } of family)
          kept.set(
            estimator,
            made.then((all) => all.get(estimator) as Float32Array),
          );
      }
      const changes = await Promise.all(rivals.map((estimator) => kept.get(estimator) as Promise<Float32Array>));
      return new Map(rivals.map((estimator, e) => [estimator, changes[e]]));
    };
    const changes = await Promise.all(this.trials.map(make));
    const nothing = { plan: [], error: Infinity, solved: this.trials };
    return (await this.#advance(nothing, rivals, changes)) ?? nothing;
  }

  /** Goes on from a first stage, with those of these estimators that belong to later ones. */
  async refine(start: Verdict, estimators: readonly Estimator[]): Promise<Verdict> {
    let verdict = start;
    for (const stage of STAGES.slice(1)) {
      const chosen = verdict.plan.flat().map(({ estimator }) => estimator);
      const rivals = estimators.filter((estimator) => {
        const { stage: own, helpsHolesAfter: after } = leaderOf(estimator);
        return own === stage && (this.trials[0].kind !== HOLE || !after || chosen.includes(after));
      });
      if (rivals.length === 0) continue;
      // Copies, since an estimator leaves its doubt on the grid even if it is not chosen.
      const solved = verdict.solved.map((trial) => ({ ...trial, grid: { ...trial.grid } }));
      const changes = await Promise.all(solved.map(({ grid }) => changesOf(grid, rivals, this.#scene, this.#run)));
      verdict = (await this.#advance({ ...verdict, solved }, rivals, changes)) ?? verdict;
    }
    return verdict;
  }

  /** Undefined where none of the rivals is worth making. */
  async #advance(
    before: Verdict,
    rivals: readonly Estimator[],
    changes: readonly Changes[],
  ): Promise<Verdict | undefined> {
    const terms = this.#weigh(before.solved, rivals, changes, before.plan.length > 0);
    if (terms.length === 0) return undefined;
    const solved = await Promise.all(before.solved.map((trial, t) => this.#apply(trial, terms, changes[t])));
    return { plan: [...before.plan, terms], error: meanSquare(errorsOf(solved)), solved };
  }

  /** With `keep`, the estimate so far is one of the rivals, at no cost. */
  #weigh(trials: readonly Trial[], rivals: readonly Estimator[], changes: readonly Changes[], keep: boolean): Term[] {
    const errors = rivals.map((estimator) =>
      errorsOf(
        trials,
        changes.map((made) => made.get(estimator)),
      ),
    );
    if (keep) errors.push(errorsOf(trials));
    const gram = gramOf(errors);
    const byChance = Math.min(CHANCE / errors[0].length, 0.03);
    let used = worthMaking(
      gram,
      (set) => this.#price * costOf(rivals.filter((_, e) => set.includes(e))) + byChance * set.length,
    );
    const kept = rivals.length;
    const standsAlone = (e: number): boolean =>
      keep && e < kept && !!leaderOf(rivals[e]).weighsItself && gram[e][e] < gram[kept][kept];
    if (used.some(standsAlone)) used = used.filter((e) => e < kept);
    const weights = fitWeights(gram, used);
    return rivals.flatMap((estimator, e) =>
      weights[e] > 0 ? [{ estimator, weights: [0, weights[e], weights[e]] }] : [],
    );
  }

  async #apply(trial: Trial, terms: readonly Term[], changes: Changes): Promise<Trial> {
    const values = trial.grid.values.slice();
    for (const { estimator, weights } of terms) {
      const [change, weight] = [changes.get(estimator) as Float32Array, weights[trial.kind]];
      await this.#run.inSlices(values.length, (start, end) => {
        for (let i = start; i < end; i++) values[i] += weight * change[i];
      });
    }
    return { ...trial, grid: { ...trial.grid, values } };
  }
}

export function isFirst(estimator: Estimator): boolean {
  return leaderOf(estimator).stage === 'first';
}

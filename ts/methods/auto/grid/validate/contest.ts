// Running estimators on trials, and weighing them there stage by stage.
import { sum } from '../../../../base/statistics.js';
import type { Run } from '../../../../pipeline/run.js';
import { meanSquare } from '../../shared/error-model.js';
import { beliefIn, fitWeights, gramOf, squaredError, towardsPrior, worthMaking } from '../../shared/weights.js';
import type { Scene } from '../describe/scene.js';
import { leaderOf, STAGES, type Estimator } from '../estimators/estimator.js';
import { ESTIMATORS } from '../estimators/index.js';
import { GapField } from '../gap-field.js';
import { gridOf, HOLE, type Grid } from '../grid.js';
import { planOf, type Weights } from '../model.js';
import { families, runFamily } from '../solve/family.js';
import { costOf, planCost } from '../solve/plan.js';
import type { Trial } from './trials.js';

/** One more estimate in a blend lowers the summed squared error by about this many entries' worth, by chance alone. */
const CHANCE = 12;
/** So many hidden entries err together, and count as one: those of a hole, or scattered ones on one moving thing. */
const TOGETHER = { holes: 300, scattered: 30 };

/** For each estimator, how far it moves each gap of a grid. */
export type Changes = Map<Estimator, GapField>;

export interface Verdict {
  /** By the estimators' names. */
  weights: Record<string, number>;
  /** The mean squared error at the hidden entries. */
  error: number;
  /** The trials, with the estimate in their gaps. */
  solved: Trial[];
}

/** Runs estimators of one stage on a grid, each by itself. */
export async function changesOf(
  grid: Grid,
  estimators: readonly Estimator[],
  scene: Scene,
  run: Run,
): Promise<Changes> {
  const zeros = await GapField.over(grid.gaps, run);
  const targets = estimators.map((estimator) => ({ estimator, weights: [0, 1, 1], change: zeros.blank() }));
  await Promise.all(families(targets).map((family) => runFamily(grid, family, scene, run)));
  return new Map(targets.map(({ estimator, change }) => [estimator, change]));
}

/** The errors at the hidden entries of all trials, after a change to each. */
export function errorsOf(trials: readonly Trial[], changes: readonly (GapField | undefined)[] = []): Float32Array {
  const errors = new Float32Array(sum(trials.map(({ positions }) => positions.length)));
  let first = 0;
  trials.forEach(({ grid, positions, truths }, t) => {
    writeErrors(errors.subarray(first, (first += positions.length)), grid.values, changes.at(t), positions, truths);
  });
  return errors;
}

function writeErrors(
  errors: Float32Array,
  values: Float32Array,
  change: GapField | undefined,
  positions: readonly number[],
  truths: readonly number[],
): void {
  for (let n = 0; n < positions.length; n++)
    errors[n] = values[positions[n]] + (change ? change.at(positions[n]) : 0) - truths[n];
}

function errorsByRival(
  trials: readonly Trial[],
  rivals: readonly Estimator[],
  changes: readonly Changes[],
): Float32Array[] {
  return rivals.map((estimator) =>
    errorsOf(
      trials,
      changes.map((made) => made.get(estimator)),
    ),
  );
}

/** Trials of one kind, on which sets of estimators compete. The first stage's estimates are made once, and kept. */
export class Contest {
  readonly trials: Trial[] = [];
  readonly #first: Map<Estimator, Promise<Changes>>[] = [];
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
    this.#first.push(...trials.map(() => new Map<Estimator, Promise<Changes>>()));
  }

  /** Starts on these estimators of the first stage, so that idle workers have them ready. */
  prepare(rivals: readonly Estimator[]): void {
    this.#changesOf(rivals).catch(() => undefined); // they are awaited later, unless something else fails first
  }

  /** The mean squared error of the best blend of these estimators of the first stage, which is not made. */
  async leastError(rivals: readonly Estimator[]): Promise<number> {
    const gram = gramOf(errorsByRival(this.trials, rivals, await this.#changesOf(rivals)));
    return squaredError(gram, fitWeights(gram));
  }

  /** The best blend of these estimators of the first stage. In holes, the trivial fill is one more. */
  async begin(
    rivals: readonly Estimator[],
    { prior, withTrivial = true }: { prior?: Weights; withTrivial?: boolean } = {},
  ): Promise<Verdict> {
    const keeps = withTrivial && this.trials[0].kind === HOLE;
    const before = { weights: {}, error: Infinity, solved: this.trials };
    return this.#advance(before, rivals, await this.#changesOf(rivals), keeps, prior);
  }

  /** The first stage with these weights, whatever the trials say of them. */
  async beginWith(weights: Weights): Promise<Verdict> {
    const starts = ESTIMATORS.filter((estimator) => isFirst(estimator) && weights[estimator.name]);
    const terms = starts.map((estimator) => ({ estimator, weight: weights[estimator.name] ?? 0 }));
    return this.#apply({ weights: {}, error: Infinity, solved: this.trials }, terms, await this.#changesOf(starts));
  }

  /** Goes on from a first stage, with those of these estimators that belong to later ones. */
  async refine(start: Verdict, estimators: readonly Estimator[], prior?: Weights): Promise<Verdict> {
    let verdict = start;
    for (const stage of STAGES.slice(1)) {
      const { weights } = verdict;
      const rivals = estimators.filter((estimator) => {
        const { stage: own, helpsHolesAfter: after } = leaderOf(estimator);
        return own === stage && (this.trials[0].kind !== HOLE || !after || after.name in weights);
      });
      if (rivals.length === 0) continue;
      // Copies, since an estimator leaves its variance on the grid even if it is not chosen.
      const solved = verdict.solved.map((trial) => ({ ...trial, grid: gridOf(trial.grid) }));
      const changes = await Promise.all(solved.map(({ grid }) => changesOf(grid, rivals, this.#scene, this.#run)));
      const next = await this.#advance({ ...verdict, solved }, rivals, changes, true, prior);
      if (rivals.some(({ name }) => name in next.weights)) verdict = next;
    }
    return verdict;
  }

  /** How good a verdict is for its time. */
  worth({ error, weights }: Verdict): number {
    return -Math.log(error) - this.#price * planCost(planOf(weights));
  }

  /** The same, where its lead over the verdict of a built-in plan counts only as far as it is significant. */
  worthBeside(verdict: Verdict, builtIn: Verdict): number {
    const belief = beliefIn(errorsOf(verdict.solved), errorsOf(builtIn.solved), this.#together);
    return this.worth({ ...verdict, error: builtIn.error + belief * (verdict.error - builtIn.error) });
  }

  /** The number of hidden entries that count as one sample. A trial is at least one. */
  get #together(): number {
    const each = sum(this.trials.map(({ positions }) => positions.length)) / this.trials.length;
    return Math.min(this.trials[0].kind === HOLE ? TOGETHER.holes : TOGETHER.scattered, each);
  }

  #changesOf(rivals: readonly Estimator[]): Promise<Changes[]> {
    const make = async ({ grid }: Trial, t: number): Promise<Changes> => {
      const kept = this.#first[t];
      for (const family of families(rivals.filter((each) => !kept.has(each)).map((estimator) => ({ estimator })))) {
        const members = family.map(({ estimator }) => estimator);
        const made = changesOf(grid, members, this.#scene, this.#run);
        for (const estimator of members) kept.set(estimator, made);
      }
      const made = await Promise.all(rivals.map((estimator) => kept.get(estimator) as Promise<Changes>));
      return new Map(rivals.map((estimator, e) => [estimator, made[e].get(estimator) as GapField]));
    };
    return Promise.all(this.trials.map(make));
  }

  /** With `keeps`, the estimate so far is one of the rivals, at no cost. */
  async #advance(
    before: Verdict,
    rivals: readonly Estimator[],
    changes: readonly Changes[],
    keeps: boolean,
    prior: Weights | undefined,
  ): Promise<Verdict> {
    const errors = errorsByRival(before.solved, rivals, changes);
    if (keeps) errors.push(errorsOf(before.solved));
    let weights = this.#weigh(errors, rivals);
    const expected = rivals.map(({ name }) => prior?.[name] ?? 0);
    const together = this.#together;
    // The opposite corner is weak evidence. Where no plan is known beforehand, the start is what it must overturn.
    if (keeps && (sum(expected) > 0 || this.trials.some(({ isCorner }) => isCorner)))
      weights = towardsPrior(errors, weights, [...expected, Math.max(1 - sum(expected), 0)], together);
    // Where a trial shows less of what a hole hides than the clip does, motion that helps at all is trusted in full
    // unless that is significantly worse; the trial goes on with what it could show.
    const isTrusted = this.#seesLess && rivals.length === 1 && leaderOf(rivals[0]).weighsItself && weights[0] > 0;
    const planned = isTrusted ? towardsPrior(errors, weights, [1, 0], together) : weights;

    const chosen = rivals.flatMap((estimator, e) =>
      weights[e] > 0 ? [{ estimator, weight: weights[e], planned: planned[e] }] : [],
    );
    return this.#apply(before, chosen, changes);
  }

  /** The trials go on with each `weight`, and the plan with the one that is `planned`, if that is another. */
  async #apply(
    before: Verdict,
    chosen: readonly { estimator: Estimator; weight: number; planned?: number }[],
    changes: readonly Changes[],
  ): Promise<Verdict> {
    const apply = async (trial: Trial, t: number): Promise<Trial> => {
      const values = trial.grid.values.slice();
      for (const { estimator, weight } of chosen) await changes[t].get(estimator)?.addTo(values, weight, this.#run);
      return { ...trial, grid: gridOf({ ...trial.grid, values }) };
    };
    const solved = await Promise.all(before.solved.map(apply));
    const named = Object.fromEntries(chosen.map((term) => [term.estimator.name, term.planned ?? term.weight]));
    return { weights: { ...before.weights, ...named }, error: meanSquare(errorsOf(solved)), solved };
  }

  /** It has fewer frames; or its copies lie in the plane beside the real hole, and each covers what would uncover the other. */
  get #seesLess(): boolean {
    const { shape, tied } = this.#scene;
    const liesInPlane = !tied[0] && !tied[1] && !this.trials.some(({ isCorner }) => isCorner);
    return liesInPlane || this.trials[0].grid.shape[2] < shape[2];
  }

  /** `errors` are those of the rivals, and then perhaps of the estimate so far. */
  #weigh(errors: readonly Float32Array[], rivals: readonly Estimator[]): number[] {
    const gram = gramOf(errors);
    const byChance = Math.min(CHANCE / errors[0].length, 0.03);
    const used = worthMaking(
      gram,
      (set) => this.#price * costOf(rivals.filter((_, e) => set.includes(e))) + byChance * set.length,
    );
    const kept = rivals.length;
    const standsAlone = (e: number): boolean =>
      e < kept && !!leaderOf(rivals[e]).weighsItself && gram[e][e] < gram[kept][kept];
    return fitWeights(gram, used.some(standsAlone) ? used.filter((e) => e < kept) : used);
  }
}

export function isFirst(estimator: Estimator): boolean {
  return leaderOf(estimator).stage === 'first';
}

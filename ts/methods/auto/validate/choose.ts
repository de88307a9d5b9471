// From the proposed estimators to a plan.
import { clamp, sum } from '../../../base/statistics.js';
import type { Run } from '../../../pipeline/run.js';
import type { Scene } from '../describe/scene.js';
import { byEffort, leaderOf, STAGES, type Estimator } from '../estimators/estimator.js';
import { smooth } from '../estimators/smooth.js';
import { whitened } from '../estimators/whitened.js';
import { GAP_KINDS, HOLE, type Grid } from '../grid.js';
import type { Term } from '../solve/family.js';
import { planCost, type Plan } from '../solve/plan.js';
import { Contest, isFirst, type Verdict } from './contest.js';
import { Trials, type Trial } from './trials.js';

/** Fewer hidden entries than this say nothing. */
const MIN_HIDDEN = 30;
/** The factor of squared error by which one line of estimators must lead, for the other not to be followed up. */
const CLEAR_LEAD = 1.7;
/** Below this many entries near gaps, time counts for less and less. */
const SMALL_WORK = 600_000;

const UNINFORMED: Plan = [[smooth, whitened].map((estimator) => ({ estimator, weights: [0, 0.5, 0.5] }))];

export interface Choice {
  plan: Plan;
  /** For each kind of gap that could be tried: the trials that are left to take, and those that the plan has solved. */
  evidence: { trials: Trials; solved: Trial[] }[];
}

/** A source of trials for each kind of gap that the grid has. */
export function trialsFor(grid: Grid, scene: Scene): Trials[] {
  return GAP_KINDS.filter((kind) => scene.counts[kind] > 0).map((kind) => new Trials(grid, kind, scene));
}

export async function choosePlan(grid: Grid, proposed: readonly Estimator[], scene: Scene, run: Run): Promise<Choice> {
  const sources = trialsFor(grid, scene);
  const verdicts = await Promise.all(sources.map((trials) => chooseFor(trials, proposed, scene, run)));
  const evidence = sources.flatMap((trials, n) => (verdicts[n] ? [{ trials, solved: verdicts[n].solved }] : []));
  const planFor = (kind: number): Plan =>
    (verdicts[sources.findIndex((trials) => trials.kind === kind)] ?? verdicts.find(Boolean))?.plan ?? UNINFORMED;
  return { plan: joinPlans(GAP_KINDS.map(planFor)), evidence };
}

/**
 * There are two lines of estimators: cheap starts that later stages refine, and models of the tubes. The second is
 * tried by `whitened` alone at first, and either is left out where the other is far ahead.
 */
async function chooseFor(
  trials: Trials,
  proposed: readonly Estimator[],
  scene: Scene,
  run: Run,
): Promise<Verdict | undefined> {
  const price = priceOfTime(trials.kind, scene);
  const contest = new Contest(scene, price, run);
  // The entries of one hole err together, so holes are few samples however many entries they have.
  const batch = byEffort(scene, 2, trials.kind === HOLE ? 4 : 2, 6);
  contest.add(await trials.take(batch, run));
  if (sum(contest.trials.map(({ positions }) => positions.length)) < MIN_HIDDEN) return undefined;

  let rivals = proposed;
  let lean: Verdict | undefined;
  if (scene.effort !== 'best' && !proposed.every(isFirst)) {
    const basic = proposed.filter(({ costly }) => !costly);
    await contest.prepare(basic);
    lean = await contest.judge(basic.filter((estimator) => estimator !== whitened));
    const tubes = await contest.judge(basic.filter(isFirst));
    if (tubes.error > CLEAR_LEAD * lean.error && proposed.every((e) => !e.costly || isFirst(e))) return lean;
    if (lean.error > CLEAR_LEAD * tubes.error) rivals = proposed.filter((e) => e.costly ?? isFirst(e));
  }
  const isLeanBetter = (rich: Verdict): boolean =>
    !!lean && lean.error < rich.error * Math.exp(price * (planCost(rich.plan) - planCost(lean.plan)));
  if (!lean || rivals !== proposed) {
    contest.add(await trials.take(byEffort(scene, 0, 2, 2), run));
    return contest.judge(rivals);
  }
  const rich = await contest.judge(rivals);
  return isLeanBetter(rich) ? lean : rich;
}

/** The natural logarithm of the factor of squared error that a unit of cost is worth. */
function priceOfTime(kind: number, { counts, ...scene }: Scene): number {
  const entries = sum(counts);
  const work = Math.min(entries, 4 * counts[kind]);
  const share = counts[kind] / (entries - counts[0]);
  return (byEffort(scene, 0.3, 0.035, 0.002) * clamp(work / SMALL_WORK, 0.1, 1)) / Math.max(share, 0.5);
}

/** One plan that follows each of these for its kind of gap. */
function joinPlans(plans: readonly Plan[]): Plan {
  const terms = new Map<Estimator, number[]>();
  plans.forEach((plan, n) => {
    for (const { estimator, weights } of plan.flat()) {
      const joined = terms.get(estimator) ?? [0, 0, 0];
      joined[GAP_KINDS[n]] = weights[GAP_KINDS[n]];
      terms.set(estimator, joined);
    }
  });
  const all = [...terms].map(([estimator, weights]): Term => ({ estimator, weights }));
  return STAGES.map((stage) => all.filter(({ estimator }) => leaderOf(estimator).stage === stage)).filter(
    (stage) => stage.length > 0,
  );
}

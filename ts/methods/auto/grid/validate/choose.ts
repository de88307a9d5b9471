// From the proposed estimators to a plan.
import { clamp, sum } from '../../../../base/statistics.js';
import type { Run } from '../../../../pipeline/run.js';
import { mayBeLongSpectrum, workOf, type Scene } from '../describe/scene.js';
import { byEffort, leaderOf, STAGES, type Estimator } from '../estimators/estimator.js';
import { smooth } from '../estimators/smooth.js';
import { whitened } from '../estimators/whitened.js';
import { GAP_KINDS, HOLE, type Grid } from '../grid.js';
import type { Term } from '../solve/family.js';
import { planCost, type Plan } from '../solve/plan.js';
import { Contest, isFirst, type Verdict } from './contest.js';
import { cheapStarts, shortcutForHoles } from './shortcuts.js';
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
  tried: { trials: Trials; solved: Trial[] }[];
}

/** A source of trials for each kind of gap that the grid has. */
export function trialsFor(grid: Grid, scene: Scene): Trials[] {
  return GAP_KINDS.filter((kind) => scene.counts[kind] > 0).map((kind) => new Trials(grid, kind, scene));
}

export async function choosePlan(grid: Grid, proposed: readonly Estimator[], scene: Scene, run: Run): Promise<Choice> {
  const sources = trialsFor(grid, scene);
  const verdicts = await Promise.all(sources.map((trials) => chooseFor(trials, proposed, scene, run)));
  const tried = sources.flatMap((trials, n) => (verdicts[n] ? [{ trials, solved: verdicts[n].solved }] : []));
  const planFor = (kind: number): Plan =>
    (verdicts[sources.findIndex((trials) => trials.kind === kind)] ?? verdicts.find(Boolean))?.plan ?? UNINFORMED;
  return { plan: joinPlans(GAP_KINDS.map(planFor)), tried };
}

/**
 * There are two lines of estimators: cheap starts that later stages refine, and costly models of the tubes. The second
 * is scouted by `whitened`, and either line is left out where the other is far ahead.
 */
async function chooseFor(
  trials: Trials,
  proposed: readonly Estimator[],
  scene: Scene,
  run: Run,
): Promise<Verdict | undefined> {
  const rivals = proposed.filter(({ onlyFor }) => (onlyFor?.(scene) ?? trials.kind) === trials.kind);
  const price = priceOfTime(trials.kind, scene);
  const contest = new Contest(scene, price, run);
  contest.add(await trials.take(trials.batch, run));
  if (sum(contest.trials.map(({ positions }) => positions.length)) < MIN_HIDDEN) return undefined;
  const first = rivals.filter(isFirst);
  if (scene.effort === 'best') return contest.refine(await contest.begin(first), rivals);

  const tubesAlone = async (): Promise<Verdict> => {
    // Their weights are close calls, which more trials settle.
    if (trials.isSmall && scene.effort !== 'fast') contest.add(await trials.take(trials.batch, run));
    return contest.begin(first);
  };
  if (first.length === rivals.length) return tubesAlone();
  const cheap = trials.kind === HOLE && (await shortcutForHoles(contest, rivals, scene));
  if (cheap) return cheap;
  const basic = first.filter(({ costly }) => !costly?.(scene));
  const starts = cheapStarts(basic, rivals, scene);
  const scouting = contest.begin(basic);
  scouting.catch(() => undefined); // it is awaited below, unless the other line fails first
  const start = await contest.begin(starts);
  const lean = await contest.refine(start, rivals);
  const scouted = await scouting;
  // Where no later stage helps, the choice among the first is all that there is.
  if (lean.plan.length === 1 && scene.shape[2] > 1) return tubesAlone();
  const tiled = scouted.plan[0].filter(({ estimator }) => leaderOf(estimator) === smooth);
  if (scouted.error > CLEAR_LEAD * lean.error || sum(tiled.map(({ weights }) => weights[HOLE])) < 0.3) return lean;
  // A long spectrum is modelled better than the short piece of it in a trial shows.
  if (lean.error > scouted.error * (trials.kind === HOLE ? 1 : mayBeLongSpectrum(scene) ? 0.8 : CLEAR_LEAD))
    return tubesAlone();

  const worth = ({ error, plan }: Verdict): number => -Math.log(error) - price * planCost(plan);
  const richStart = await contest.begin(first);
  if (worth(richStart) < worth(start) + 0.03) return lean;
  // What did not help the cheap start will not help a better one.
  const rich = await contest.refine(
    richStart,
    lean.plan.flat().map(({ estimator }) => estimator),
  );
  return worth(rich) > worth(lean) ? rich : lean;
}

/** The natural logarithm of the factor of squared error that a unit of cost is worth. */
function priceOfTime(kind: number, scene: Scene): number {
  return byEffort(scene, 0.3, 0.035, 0.002) * clamp(workOf(kind, scene) / SMALL_WORK, 0.1, 1);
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

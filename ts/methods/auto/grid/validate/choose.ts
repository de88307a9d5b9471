// From the estimators that suit a scene to their weights, within the budget.
import { clamp, sum } from '../../../../base/statistics.js';
import type { Run } from '../../../../pipeline/run.js';
import { byEffort, priceOfTime, validationBudget } from '../../budget.js';
import { isPicture, isScratched, mayBeLongSpectrum, workOf, type Scene } from '../describe/scene.js';
import { blur } from '../estimators/blur.js';
import { leaderOf, type Estimator } from '../estimators/estimator.js';
import { flow } from '../estimators/flow.js';
import { tracks } from '../estimators/groups.js';
import { propose } from '../estimators/index.js';
import { smooth } from '../estimators/smooth.js';
import { membrane } from '../estimators/splines.js';
import { whitened } from '../estimators/whitened.js';
import { HOLE } from '../grid.js';
import { planOf } from '../model.js';
import { costOf, planCost } from '../solve/plan.js';
import { builtInPlan, type BuiltInPlan } from './built-in.js';
import { Contest, isFirst, type Verdict } from './contest.js';
import type { Trial, Trials } from './trials.js';

/** Fewer hidden entries than this say nothing. */
const MIN_HIDDEN = 30;
/** The entries of one hole err together, so fewer trials than this cannot tell texture's estimators apart. */
const LEAST_TRIALS = 2;
/** A cost that nobody waits for, and that buys a very small picture its trials. */
const UNNOTICED = 50_000;
/** About the share of a trial that lies near gaps, and so takes time. */
const WORKED = 0.5;
/** Below this many entries near gaps, time counts for less and less. */
const AMPLE_WORK = 600_000;
/**
 * Factors of squared error. `clear` ends a line of search. The next are those by which a later stage must lead its cheap
 * start in holes, for no better start to be sought; that for a lasting hole is small, since a trial has fewer frames than
 * the clip in which to uncover it. Where a surface leads the membrane by `surface`, there is no texture to continue.
 */
const LEAD = { clear: 1.7, texture: 1.3, lastingHole: 1.1, surface: 3 };

export interface Choice {
  weights: Record<string, number>;
  reason: string;
  /** The trials, with the estimate in their gaps. */
  solved: Trial[];
  /** If their last stage was not tried: the share of their error that it is expected to leave. */
  untriedGain?: number;
}

/** Undefined where too little can be hidden. */
export async function chooseWeights(trials: Trials, scene: Scene, run: Run): Promise<Choice | undefined> {
  const { kind } = trials;
  const rivals = propose(scene).filter(({ onlyFor }) => (onlyFor?.(scene) ?? kind) === kind);
  const builtIn = builtInPlan(kind, scene);
  // A stack that passes for a clip may be a spectral cube, which only trials can tell.
  const fillCost = builtIn && isPicture(scene) ? workOf(kind, scene) * planCost(planOf(builtIn.weights)) : Infinity;
  const budget = Math.max(validationBudget(fillCost, scene), UNNOTICED);
  const affordable = Math.floor(budget / (WORKED * trials.entries * costOf(rivals)));

  const price = priceOfTime(byEffort(scene, 0.3, 0.035, 0.002), workOf(kind, scene), AMPLE_WORK);
  const contest = new Contest(scene, price, run);
  contest.add(await trials.take(clamp(affordable, LEAST_TRIALS, trials.batch), run));
  if (hiddenIn(contest.trials) < MIN_HIDDEN) return undefined;
  if (builtIn && affordable < LEAST_TRIALS) return trustBuiltIn(builtIn, contest, rivals);

  const { weights, solved } = await search(contest, trials, rivals, builtIn, scene, run);
  return {
    weights,
    solved,
    reason: `That blend did best on ${hiddenIn(solved)} readings that were hidden as such gaps lie.`,
  };
}

function hiddenIn(trials: readonly Trial[]): number {
  return sum(trials.map(({ positions }) => positions.length));
}

/** Only the surfaces are tried, which cost next to nothing. They tell the start, and whether there is any texture. */
async function trustBuiltIn(
  { weights, gain }: BuiltInPlan,
  contest: Contest,
  rivals: readonly Estimator[],
): Promise<Choice> {
  const surfaces = rivals.filter((estimator) => leaderOf(estimator) === membrane);
  // In this order they share one job.
  const [blended, plain] = [await contest.leastError(surfaces), await contest.leastError([membrane])];
  if (plain > LEAD.surface * blended) {
    // The trivial fill cannot carry a slope past the last reading, which so few trials may not show.
    const reason = 'On hidden readings, smooth surfaces left little for texture to add.';
    return { ...(await contest.begin(surfaces, { withTrivial: false })), reason };
  }
  const start = await contest.begin(surfaces, { prior: weights });
  const later = rivals.filter((estimator) => !isFirst(estimator) && weights[estimator.name]);
  return {
    weights: { ...start.weights, ...Object.fromEntries(later.map(({ name }) => [name, weights[name] ?? 0])) },
    solved: start.solved,
    untriedGain: gain,
    reason: 'Trying texture would take longer than filling so little, so its weights are the built-in ones.',
  };
}

/**
 * There are two lines of estimators: cheap starts that later stages refine, and costly models of the tubes. The cheapest
 * such model, `whitened`, is tried for them all, and either line is left out where the other is far ahead.
 */
async function search(
  contest: Contest,
  trials: Trials,
  rivals: readonly Estimator[],
  builtIn: BuiltInPlan | undefined,
  scene: Scene,
  run: Run,
): Promise<Verdict> {
  const first = rivals.filter(isFirst);
  const areHoles = trials.kind === HOLE;
  const ofClip = isPicture(scene) ? undefined : builtIn;
  const tubesAlone = async (): Promise<Verdict> => {
    // Their weights are close calls, which more trials settle.
    if (trials.isSmall && scene.effort === 'balanced') contest.add(await trials.take(trials.batch, run));
    return contest.begin(first);
  };
  if (scene.effort === 'best' || first.length === rivals.length) return contest.refine(await tubesAlone(), rivals);
  if (isScratched(scene) && isPicture(scene)) return searchScratches(contest, rivals);

  const basic = first.filter(({ costly }) => !costly?.(scene));
  // A lead over a start that was not fitted decides nothing.
  const lead = areHoles && !ofClip ? decisiveLead(rivals, scene) : Infinity;
  if (lead === Infinity) contest.prepare(basic);
  // The start of a clip's holes shows only where the motion is lost, which a few trials seldom meet.
  const start = await (areHoles && ofClip
    ? contest.beginWith(ofClip.weights)
    : contest.begin(cheapStarts(basic, lead < Infinity, rivals, scene)));
  const lean = await contest.refine(start, rivals, builtIn?.weights);
  if (start.error >= lead * lean.error) return lean;

  const probe = await contest.begin(basic);
  const refiners = rivals.filter((estimator) => !isFirst(estimator) && lean.weights[estimator.name]);
  if (refiners.length === 0 && scene.shape[2] > 1) return tubesAlone();
  if (probe.error > LEAD.clear * lean.error) return lean;
  const usesTubes = sum(basic.map((each) => (leaderOf(each) === smooth && probe.weights[each.name]) || 0)) >= 0.3;
  // A long spectrum is modelled better than the short piece of it in a trial shows.
  if (usesTubes && lean.error > probe.error * (areHoles && !ofClip ? 1 : mayBeLongSpectrum(scene) ? 0.8 : LEAD.clear))
    return tubesAlone();

  const richStart = usesTubes ? await contest.begin(first) : probe;
  if (contest.worth(richStart) < contest.worth(start) + 0.03) return lean;
  // What did not help the cheap start will not help a better one.
  const rich = await contest.refine(richStart, refiners);
  const worth = ofClip ? contest.worthBeside(rich, lean) : contest.worth(rich);
  return worth > contest.worth(lean) ? rich : lean;
}

/** Along scratches a surface takes longer than the patches do, and starts them no better unless it beats them by itself. */
async function searchScratches(contest: Contest, rivals: readonly Estimator[]): Promise<Verdict> {
  const [surface, textured] = await Promise.all([
    contest.begin(rivals.filter((estimator) => leaderOf(estimator) === membrane)),
    contest.begin([]).then((trivial) => contest.refine(trivial, rivals)),
  ]);
  return surface.error < textured.error ? contest.refine(surface, rivals) : textured;
}

/** Where motion or texture may show what a hole hides, the lead over a cheap start at which that is beyond doubt. */
function decisiveLead(rivals: readonly Estimator[], scene: Scene): number {
  if (isPicture(scene)) return LEAD.texture;
  // Bands follow each other too, but are better filled by the tubes' models, which a hole through all of them defeats.
  if (!rivals.includes(flow)) return Infinity;
  return scene.tied[2] ? LEAD.lastingHole : scene.depthRole === 'time' ? LEAD.clear : Infinity;
}

/** Those of the basic estimators that start the later stages. Tracked patches do nearly as well from a blur as from any. */
function cheapStarts(
  basic: readonly Estimator[],
  surfacesDo: boolean,
  rivals: readonly Estimator[],
  scene: Scene,
): Estimator[] {
  const { tied, isotropic, effort } = scene;
  if (surfacesDo && isPicture(scene)) return basic.filter((estimator) => leaderOf(estimator) === membrane);
  if (surfacesDo) return tied[2] ? [membrane] : [membrane, smooth];
  const tracked = basic.includes(blur) && rivals.includes(tracks) && !isotropic && !tied.slice(0, 3).includes(true);
  return tracked && effort === 'fast' ? [blur] : basic.filter((estimator) => estimator !== whitened);
}

// The windows of a stream are mostly alike, so a plan that was validated on one serves the next few.
import type { Problem } from '../../../pipeline/problem.js';
import type { Scene } from './describe/scene.js';
import type { Estimator } from './estimators/estimator.js';
import { GAP_KINDS } from './grid.js';
import type { Choice } from './validate/choose.js';

/** The factor by which two problems' measures may differ, for them to be alike. */
const ALIKE = 1.6;

interface Lesson {
  plan: Choice['plan'];
  proposed: string;
  measures: number[];
}

const lessons = new WeakMap<object, Lesson[]>();

/**
 * The plan of an earlier problem that is like this one and has the same `whole.calibration`, without its trials; or else
 * the one that `choose` gives.
 */
export async function remembered(
  problem: Problem,
  scene: Scene,
  estimators: readonly Estimator[],
  choose: () => Promise<Choice>,
): Promise<Choice> {
  const key = problem.whole?.calibration;
  if (!key) return choose();
  const [proposed, measures] = [estimators.map(({ name }) => name).join(), measuresOf(problem, scene)];
  const isAlike = (own: number, n: number): boolean => !(own > ALIKE * measures[n] || measures[n] > ALIKE * own);
  const known = lessons.get(key) ?? [];
  const lesson = known.find((each) => each.proposed === proposed && each.measures.every(isAlike));
  if (lesson) return { plan: lesson.plan, tried: [] };
  const choice = await choose();
  if (choice.tried.length > 0) lessons.set(key, [...known, { plan: choice.plan, proposed, measures }]);
  return choice;
}

/** How fast the data changes along each axis, in its own units, and how much of it each kind of gap takes. */
function measuresOf({ scale, values }: Problem, { change, counts, holeWidth }: Scene): number[] {
  const steps = change.slice(0, 3).map((step) => step * scale.span);
  return [...steps, ...GAP_KINDS.map((kind) => counts[kind] / values.length), holeWidth];
}

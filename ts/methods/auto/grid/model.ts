// What is learned of a grid: for each situation that was met, which estimators to blend, and how large their error is.
import * as v from 'valibot';
import { sum } from '../../../base/statistics.js';
import { QUANTILE_COUNT } from '../shared/error-model.js';
import { hasPictures, type Scene } from './describe/scene.js';
import { leaderOf, STAGES, type Estimator } from './estimators/estimator.js';
import { BY_NAME, ESTIMATORS } from './estimators/index.js';
import { GAP_KINDS, HOLE, OBSERVED, SCATTERED } from './grid.js';
import type { Plan } from './solve/plan.js';
import { FEATURE_COUNT } from './trust/features.js';

/** The factor by which the measures of two situations may differ, for one lesson to serve both. */
const ALIKE = 1.6;

const FINITE = v.pipe(v.number(), v.finite());
const SIZE = v.pipe(FINITE, v.minValue(0));
const COUNT = v.pipe(SIZE, v.integer());

const WEIGHTS = v.pipe(
  v.record(v.picklist([...BY_NAME.keys()]), SIZE),
  v.check(
    (weights) => STAGES.every((stage) => stageWeight(weights, stage) < 1 + 1e-6),
    'The weights of one stage add up to more than 1',
  ),
);

/** The error at an entry has the size exp(coefficients . features), in units of the scene's spread. */
const ERROR_MODEL = v.object({
  coefficients: v.pipe(v.array(FINITE), v.length(FEATURE_COUNT)),
  /** Whether the features include the variance that estimators tell of themselves. The key is that of version 1. */
  usesDoubt: v.boolean(),
  /** The mean squared error, for a mean squared size of 1. */
  factor: SIZE,
  /** Of the errors, in units of their size. */
  quantiles: v.pipe(v.array(SIZE), v.length(QUANTILE_COUNT)),
  /** The mean squared error of the hidden entries. Far from it, the model is stretched. */
  measured: SIZE,
});

const SITUATION = v.object({
  gaps: v.picklist(['scattered', 'holes']),
  /** The axes along which a gap takes its whole line. */
  tied: v.pipe(v.array(v.boolean()), v.length(4)),
  /** How fast the data changes along each of three axes; and the odds of a gap, or a hole's width and depth. */
  measures: v.pipe(v.array(SIZE), v.length(5)),
});

const LESSON = v.pipe(
  v.object({
    situation: SITUATION,
    /** By the estimators' names. */
    weights: WEIGHTS,
    /** Null where too little could be hidden, or where the fill measures its own error. */
    errors: v.nullable(ERROR_MODEL),
    /** How the weights were found, for the report. */
    reason: v.string(),
  }),
  v.check(
    ({ situation, weights }) => situation.gaps === 'holes' || stageWeight(weights, 'first') > 1 - 1e-6,
    'The weights of the first stage add up to less than 1',
  ),
);

export const GRID_MODEL = v.pipe(
  v.object({
    effort: v.picklist(['fast', 'balanced', 'best']),
    kind: v.picklist(['number', 'positive', 'count', 'class', 'angle', 'cumulative']),
    isStack: v.boolean(),
    /** The number of axes that were longer than 1, and which of those was a stack's depth. */
    rank: COUNT,
    depthAxis: COUNT,
    lessons: v.array(LESSON),
  }),
  v.check(({ rank, depthAxis }) => depthAxis < rank, 'The depth is none of its axes'),
);

export type ErrorModel = v.InferOutput<typeof ERROR_MODEL>;
export type Situation = v.InferOutput<typeof SITUATION>;
export type Lesson = v.InferOutput<typeof LESSON>;
export type GridModel = v.InferOutput<typeof GRID_MODEL>;
export type Weights = Readonly<Partial<Record<string, number>>>;

function stageWeight(weights: Weights, stage: string): number {
  return sum(ESTIMATORS.map((estimator) => (leaderOf(estimator).stage === stage && weights[estimator.name]) || 0));
}

export function situationOf(kind: number, { change, spread, counts, holeWidth, holeDepth, tied }: Scene): Situation {
  const steps = change.slice(0, 3).map((step) => (step > 0 && spread > 0 ? step / spread : 0));
  const ofGaps = kind === HOLE ? [holeWidth, holeDepth] : [counts[SCATTERED] / Math.max(counts[OBSERVED], 1), 0];
  return { gaps: kind === HOLE ? 'holes' : 'scattered', tied: [...tied], measures: [...steps, ...ofGaps] };
}

/** The natural logarithm of the greatest factor between two situations. Gaps of another form count as a factor of 4. */
function distance(first: Situation, second: Situation): number {
  const factors = first.measures.map((own, n) => Math.abs(Math.log((own + 1e-3) / (second.measures[n] + 1e-3))));
  return Math.max(...factors) + (String(first.tied) === String(second.tied) ? 0 : Math.log(4));
}

function estimatorsOf({ weights }: Pick<Lesson, 'weights'>): Estimator[] {
  return ESTIMATORS.filter(({ name }) => weights[name]);
}

/**
 * Of the lessons for this kind of gap, the one from the most similar situation. One whose estimators would not be proposed
 * for the scene is a last resort, and none at all where the slices are too small or too rough to be pictures.
 */
export function nearestLesson(
  lessons: readonly Lesson[],
  kind: number,
  scene: Scene,
): { lesson: Lesson; isAlike: boolean } | undefined {
  const situation = situationOf(kind, scene);
  const nearest = lessons
    .filter((lesson) => lesson.situation.gaps === situation.gaps)
    .map((lesson) => ({ lesson, suits: estimatorsOf(lesson).every(({ applies }) => applies(scene)) }))
    .filter(({ suits }) => suits || hasPictures(scene))
    .map(({ lesson, suits }) => ({ lesson, away: distance(lesson.situation, situation) + (suits ? 0 : 10) }))
    .sort((a, b) => a.away - b.away)
    .at(0);
  return nearest && { lesson: nearest.lesson, isAlike: nearest.away <= Math.log(ALIKE) };
}

/** The plan that follows these weights, for scattered gaps and for holes. */
export function planOf(scattered: Weights, holes: Weights = scattered): Plan {
  const terms = ESTIMATORS.map((estimator) => ({
    estimator,
    weights: [0, scattered[estimator.name] ?? 0, holes[estimator.name] ?? 0],
  })).filter(({ weights }) => GAP_KINDS.some((kind) => weights[kind] > 0));
  return STAGES.map((stage) => terms.filter(({ estimator }) => leaderOf(estimator).stage === stage)).filter(
    (stage) => stage.length > 0,
  );
}

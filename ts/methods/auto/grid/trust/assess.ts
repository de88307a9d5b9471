// How far a filled grid can be trusted: its mean error, and an interval for each entry.
import { sum } from '../../../../base/statistics.js';
import type { Warning } from '../../../../pipeline/result.js';
import type { Run } from '../../../../pipeline/run.js';
import { guardedReach, guardedVariance } from '../../guard.js';
import { meanSquare, quantilesOf, widthAt } from '../../shared/error-model.js';
import { openEndsAt } from '../describe/gaps.js';
import type { Scene } from '../describe/scene.js';
import { EXCLUDED, GAP_KINDS, HOLE, SCATTERED, type Grid } from '../grid.js';
import type { ErrorModel, Lesson } from '../model.js';
import { survey, surveyTiling, type Survey } from '../solve/survey.js';
import { addTile, aroundGaps } from '../solve/tiles.js';
import { errorsOf } from '../validate/contest.js';
import type { Trial } from '../validate/trials.js';
import { sizesOf } from './error-model.js';
import { FEATURE_REACH, featureFields, featuresAt, unitOf } from './features.js';

/** Hidden entries stand for the gaps while the squared errors of the two are within this factor. */
const MAX_STRETCH = 8;
/** A kind of gap with less than this share of the squared error cannot make the estimate rough. */
const NEGLIGIBLE = 0.01;
/** The features cost by the tile, so in a larger grid they are taken at every fourth run of the sample of its gaps. */
const LARGE_GRID = 2 ** 22;

const UNCERTAIN: Warning = {
  code: 'UNCERTAIN_ERROR',
  message:
    'The error is measured by hiding known values, but none could be hidden quite as the real gaps lie. ' +
    'Take the estimated error, and any intervals, as rough.',
};

const UNMEASURED: Warning = {
  code: 'UNCERTAIN_ERROR',
  message: 'Too few known values could be hidden as the real gaps lie, so the error of the fill is not known.',
};

/** What is known of a fill's errors. */
export interface Grounds {
  /** For each kind of gap that has one. */
  lessons: ReadonlyMap<number, Lesson>;
  audit: Trial | undefined;
  /** The positions at which the guard acted. */
  replaced: readonly number[];
}

export interface Assessment {
  /** The mean squared error in the gaps, or null if too little could be hidden to tell. */
  error: number | null;
  /** Half the width of each gap's interval. */
  reaches?: Float32Array;
  warnings: Warning[];
}

/** Of one kind of gap. */
interface Expected {
  /** The mean squared error. */
  error: number;
  /** Where the trials cannot stand for the gaps, the greater of that and their own; else 0. */
  unsure: number;
}

export async function assess(
  grid: Grid,
  grounds: Grounds,
  level: number | undefined,
  scene: Scene,
  run: Run,
): Promise<Assessment> {
  const { lessons, audit, replaced } = grounds;
  const kinds = GAP_KINDS.filter((kind) => scene.counts[kind] > 0);
  const known: (Expected & { count: number })[] = [];
  for (const kind of kinds) {
    const [count, model] = [scene.counts[kind], lessons.get(kind)?.errors];
    if (audit && kind === SCATTERED) known.push({ count, error: meanSquare(errorsOf([audit])), unsure: 0 });
    else if (model) known.push({ count, ...(await expectedError(grid, kind, model, scene, run)) });
  }
  if (known.length === 0) return { error: null, warnings: kinds.length > 0 ? [{ ...UNMEASURED }] : [] };

  const variances = replaced.map((position) => grid.trivial?.variance.at(position) ?? 0);
  const reaches = level === undefined ? undefined : await reachesOf(grid, grounds, level, scene, run);
  if (reaches && level !== undefined) {
    replaced.forEach((at, n) => (reaches[at] = Math.max(reaches[at], guardedReach(variances[n], level))));
  }
  const total = sum(known.map(({ count, error }) => count * error));
  const isRough = sum(known.map(({ count, unsure }) => count * unsure)) > NEGLIGIBLE * total;
  return {
    error: (total + guardedVariance(sum(variances))) / sum(known.map(({ count }) => count)),
    reaches,
    warnings: known.length < kinds.length || isRough ? [{ ...UNCERTAIN }] : [],
  };
}

/** The model carries the error of its trials over to the real gaps. */
async function expectedError(
  grid: Grid,
  kind: number,
  { coefficients, usesDoubt: usesVariance, factor, measured }: ErrorModel,
  scene: Scene,
  run: Run,
): Promise<Expected> {
  const sample = scene.sample.filter((position) => grid.gaps[position] === kind);
  const gaps = grid.gaps.length > LARGE_GRID ? sample.filter((_, n) => n % 64 < 16) : sample;
  const sizes = sizesOf(await featuresAt(grid, gaps, usesVariance, scene, run), coefficients);
  const expected = sizes.length > 0 ? factor * meanSquare(sizes) : measured;
  const isStretched = Math.abs(Math.log(expected / measured)) > Math.log(MAX_STRETCH) || areInCorner(grid, gaps);
  const unit = unitOf(scene) ** 2;
  return { error: expected * unit, unsure: isStretched ? Math.max(expected, measured) * unit : 0 };
}

/**
 * A corner can be copied only to the opposite one, whose error says little of its own. This asks the real gaps and not
 * the trials, since the lesson may come from other data.
 */
function areInCorner(grid: Grid, gaps: readonly number[]): boolean {
  const few = gaps.filter((_, n) => n % Math.ceil(gaps.length / 32) === 0);
  const cornered = few.filter((at) => grid.gaps[at] === HOLE && openEndsAt(grid, at).filter(Boolean).length > 1);
  return 2 * cornered.length > few.length;
}

/** A kind of gap without a model of its errors borrows the other's. Undefined if neither has one. */
async function reachesOf(
  grid: Grid,
  { lessons, audit }: Grounds,
  level: number,
  scene: Scene,
  run: Run,
): Promise<Float32Array | undefined> {
  const own = GAP_KINDS.map((kind) => lessons.get(kind)?.errors);
  const any = own.find(Boolean);
  if (!any) return undefined;
  const models = own.map((model) => model ?? any);

  const sizes = new Float32Array(grid.values.length);
  const coefficients = models.flatMap((model) => model.coefficients);
  const usesVariance = models.some(({ usesDoubt }) => usesDoubt);
  const work: Survey['work'] = async (tile) => {
    const part = await aroundGaps(grid, tile, GAP_KINDS, FEATURE_REACH, run);
    return part && { part, inputs: { unit: unitOf(scene), usesVariance, coefficients } };
  };
  const onTile: Survey['onTile'] = (outputs, tile) => addTile(sizes, tile, outputs.sizes as Float32Array, run);
  const fields = featureFields(grid, usesVariance);
  await survey(
    grid,
    { task: 'errorSizes', tiling: surveyTiling(grid.shape, FEATURE_REACH / 2), fields, work, onTile },
    run,
  );

  const widths = new Float64Array(EXCLUDED + 1);
  GAP_KINDS.forEach((kind, n) => (widths[kind] = unitOf(scene) * widthAt(models[n].quantiles, level)));
  if (audit) {
    const ratios = errorsOf([audit]).map((error, n) => error / (sizes[audit.positions[n]] + 1e-30));
    widths[SCATTERED] = widthAt(quantilesOf(ratios), level);
  }
  await run.inSlices(sizes.length, (start, end) => {
    for (let i = start; i < end; i++) sizes[i] *= widths[grid.gaps[i]];
  });
  return sizes;
}

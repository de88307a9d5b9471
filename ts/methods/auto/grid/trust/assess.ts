// How far a filled grid can be trusted: its mean error, and an interval for each entry.
import { sum } from '../../../../base/statistics.js';
import type { Warning } from '../../../../pipeline/result.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Scene } from '../describe/scene.js';
import { GAP_KINDS, type Grid } from '../grid.js';
import { addTile, aroundGaps } from '../solve/tiles.js';
import { errorsOf } from '../validate/contest.js';
import type { Evidence } from './audit.js';
import { auditedError, fitErrorModel, widthAt, type ErrorModel } from './error-model.js';
import { SIGN_REACH } from './signs.js';
import { survey, surveyTiling, type Survey } from './survey.js';

/** Hidden entries stand for the gaps while the squared errors of the two are within this factor. */
const MAX_STRETCH = 8;

const UNCERTAIN: Warning = {
  code: 'UNCERTAIN_ERROR',
  message:
    'The error is measured by hiding known values, but none could be hidden quite as the real gaps lie. ' +
    'Take the estimated error, and any intervals, as rough.',
};

/** Half the width of a gap's interval is the size of its error times the factor for its kind. */
export interface Spread {
  sizes: Float32Array;
  factors: number[];
}

export interface Assessment {
  /** The mean squared error in the gaps, or null if too little could be hidden to tell. */
  error: number | null;
  spread?: Spread;
  warnings: Warning[];
}

export async function assess(
  grid: Grid,
  evidence: readonly Evidence[],
  level: number | undefined,
  scene: Scene,
  run: Run,
): Promise<Assessment> {
  if (evidence.length === 0) return { error: null, warnings: [] };
  const models: ErrorModel[] = [];
  const errors: number[] = [];
  for (const each of evidence) {
    const audited = level === undefined ? auditedError(each, grid) : undefined;
    if (audited === undefined) models.push(await fitErrorModel(each, grid, scene, run));
    errors.push(audited ?? models[models.length - 1].expected);
  }
  const counts = evidence.map(({ kind }) => scene.counts[kind]);
  const untried = GAP_KINDS.some((kind) => scene.counts[kind] > 0 && evidence.every((each) => each.kind !== kind));
  const stretched = models.some(
    ({ expected, measured }) => Math.abs(Math.log(expected / measured)) > Math.log(MAX_STRETCH),
  );
  return {
    error: sum(errors.map((error, n) => error * counts[n])) / sum(counts),
    spread: level === undefined ? undefined : await spreadOf(grid, evidence, models, level, scene, run),
    warnings: untried || stretched ? [{ ...UNCERTAIN }] : [],
  };
}

async function spreadOf(
  grid: Grid,
  evidence: readonly Evidence[],
  models: ErrorModel[],
  level: number,
  scene: Scene,
  run: Run,
): Promise<Spread> {
  const nthOf = GAP_KINDS.map((kind) =>
    Math.max(
      evidence.findIndex((each) => each.kind === kind),
      0,
    ),
  );
  const coefficients = nthOf.flatMap((nth) => [...models[nth].coefficients]);
  const sizes = new Float32Array(grid.values.length);
  const work: Survey['work'] = async (tile) => {
    const part = await aroundGaps(grid, tile, GAP_KINDS, SIGN_REACH, run);
    return part && { part, inputs: { spread: scene.spread, coefficients } };
  };
  const onTile: Survey['onTile'] = (outputs, tile) => addTile(sizes, tile, outputs.sizes as Float32Array, run);
  await survey(grid, { task: 'errorSizes', tiling: surveyTiling(grid.shape, SIGN_REACH / 2), work, onTile }, run);

  const ratiosOf = (nth: number): Float32Array => {
    const { fair } = evidence[nth];
    if (auditedError(evidence[nth], grid) === undefined) return models[nth].ratios;
    return errorsOf(fair).map((error, n) => Math.abs(error) / (sizes[fair[0].positions[n]] + 1e-30));
  };
  return { sizes, factors: [0, ...nthOf.map((nth) => widthAt(ratiosOf(nth), level))] };
}

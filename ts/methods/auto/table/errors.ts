// The size of the error at each gap. Its log is a term for the variable in its situation, plus a weighted sum of
// predictors. The expected error and the intervals both follow from it.
import type { Run } from '../../../pipeline/run.js';
import type { Blend } from './blend.js';
import { isNumeric, standardOf, type Coding } from './coding.js';
import { ROUGHNESS_COUNT } from './estimate.js';
import { DEEP, isBlackout, isOpen, isSilent, type Gaps } from './situations.js';

/** The predictors in the order of `predictorsOf`, each with the slope that it has until the trials show another. */
export const PRIOR_SLOPES = Object.values({
  one: 0,
  nearRoughness: 0.2,
  wideRoughness: 0.3,
  rowRoughness: 0,
  phaseRoughness: 0.1,
  step: 0.7,
  disagreement: 0.2,
  aboveLowest: 0,
  belowHighest: 0,
  depth: 0.3,
  depthBeyondDeep: 0.1,
  // Past the last reading, a random walk's error grows as the root of the distance.
  openDepth: 0.15,
  openDepthBeyondDeep: 0.3,
  silent: 0.3,
  blackout: 0.1,
  company: 0,
  isolation: 1,
});
export const PREDICTOR_COUNT = PRIOR_SLOPES.length;

export interface VariableErrors {
  /** For each situation. */
  offsets: number[];
  /** The mean disagreement of the estimates at its hidden readings. */
  disagreement: number;
  /** The root mean square error for a size of 1, in widths of its range. For a class, the root of the error rate. */
  unit: number;
  /** Of the errors over their sizes. Null where too few readings were hidden. */
  quantiles: number[] | null;
}

export interface TableErrorModel {
  slopes: number[];
  /** Null for a variable that had no hidden reading. */
  variables: (VariableErrors | null)[];
}

/** What a variable's errors are measured in, since their own squares may overflow. */
export function widthOf({ kind, range }: Coding): number {
  return kind === 'class' ? 1 : range[1] - range[0] || 1;
}

/** Gap after gap. `typical` is the variable's mean disagreement. */
export async function predictorsOf(
  coding: Coding,
  gaps: Gaps,
  blend: Blend,
  typical: number,
  run: Run,
): Promise<Float32Array> {
  const { situations, depths, companies, roughness } = gaps;
  const predictors = new Float32Array(PREDICTOR_COUNT * situations.length);
  const step = roughness ? Math.log(coding.step + 1e-4) : 0;
  const [lowest, highest] = coding.range.map((end) =>
    isNumeric(coding) ? standardOf(coding.features[0].plain, end) : 0,
  );
  // Errors shrink towards an end of the range, as those of counts do towards 0.
  const room = (value: number, end: number): number =>
    end === 0 ? 0 : Math.log(Math.min(Math.max(1 - value / end, 0), 50) + 0.05);
  const predictAll = (start: number, end: number): void => {
    for (let k = start, at = PREDICTOR_COUNT * start; k < end; k++) {
      const [situation, depth] = [situations[k], Math.log(2 * depths[k])];
      const beyond = Math.max(depth - Math.log(2 * DEEP), 0);
      predictors[at++] = 1;
      for (let n = 0; n < ROUGHNESS_COUNT; n++) predictors[at++] = roughness ? roughness[ROUGHNESS_COUNT * k + n] : 0;
      predictors[at++] = step;
      predictors[at++] = Math.log(Math.min(blend.disagreements[k] / typical, 1e3) + 0.3);
      predictors[at++] = room(blend.features[k], lowest);
      predictors[at++] = room(blend.features[k], highest);
      predictors[at++] = depth - beyond;
      predictors[at++] = beyond;
      predictors[at++] = isOpen(situation) ? depth - beyond : 0;
      predictors[at++] = isOpen(situation) ? beyond : 0;
      predictors[at++] = +isSilent(situation);
      predictors[at++] = +isBlackout(situation);
      predictors[at++] = companies[k] - 1;
      predictors[at++] = blend.isolations?.[k] ?? 0;
    }
  };
  await run.inSlices(situations.length, predictAll, 16);
  return predictors;
}

/** The mean distance to expect between the blend and the truth, on the plain scale. */
export function sizesOf(
  predictors: Float32Array,
  situations: Uint8Array,
  slopes: readonly number[],
  offsets: readonly number[],
): Float64Array {
  const sizes = new Float64Array(situations.length);
  for (let k = 0; k < sizes.length; k++) {
    let log = offsets[situations[k]];
    for (let n = 0; n < PREDICTOR_COUNT; n++) log += slopes[n] * predictors[k * PREDICTOR_COUNT + n];
    sizes[k] = Math.exp(Math.min(Math.max(log, -40), 20));
  }
  return sizes;
}

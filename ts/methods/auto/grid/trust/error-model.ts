// How large the error is at each gap, learned from hidden observations.
import { quantile, sum } from '../../../../base/statistics.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Scene } from '../describe/scene.js';
import { SCATTERED, type Grid } from '../grid.js';
import { errorsOf, meanSquare } from '../validate/contest.js';
import type { Evidence } from './audit.js';
import { signsAt } from './signs.js';

/** What is known beforehand counts as this many scattered entries; or, as those of a hole err together, this share. */
const PRIOR = { scattered: 20, holes: 0.15 };
const LARGE_GRID = 2 ** 22;

/** The error at an entry has the size exp(coefficients . signs). */
export interface ErrorModel {
  kind: number;
  coefficients: Float32Array;
  /** For each hidden entry of the fair trials, its error in units of that size. An audit's are found later. */
  ratios: Float32Array;
  /** The mean squared error to expect in the real gaps, and the one that the hidden entries had. */
  expected: number;
  measured: number;
}

/** The audit of the grid itself needs no model to tell the mean squared error. */
export function auditedError({ fair }: Evidence, grid: Grid): number | undefined {
  return fair[0].grid === grid && fair[0].positions.length > 0 ? meanSquare(errorsOf(fair)) : undefined;
}

export async function fitErrorModel(evidence: Evidence, grid: Grid, scene: Scene, run: Run): Promise<ErrorModel> {
  const { kind } = evidence;
  // The signs at an audit's entries would take a pass over the whole grid.
  const audited = auditedError(evidence, grid);
  const [fair, others] = audited === undefined ? [evidence.fair, evidence.others] : [evidence.others, []];
  const trials = [...fair, ...others];
  const sample = scene.sample.filter((position) => audited === undefined && grid.gaps[position] === kind);
  // The signs cost by the tile, so in a large grid they are taken at every fourth run of the sample.
  const gaps = grid.gaps.length > LARGE_GRID ? sample.filter((_, n) => n % 64 < 16) : sample;
  // A doubt is a sign only if both the trials and the grid have one.
  const hasDoubt = [{ grid }, ...trials].every((each) => each.grid.doubt);
  const parts = await Promise.all(
    [...trials, { grid, positions: gaps }].map(({ grid: filled, positions }) =>
      signsAt(hasDoubt ? filled : { ...filled, doubt: undefined }, positions, scene, run),
    ),
  );
  const errors = errorsOf(trials);
  const priorWeight = kind === SCATTERED ? PRIOR.scattered / errors.length : PRIOR.holes;
  const inputs = { signs: joined(parts), errors, priorWeight, lostSlices: scene.tied[0] && scene.tied[1] };
  const outputs = await run.lane.run({ task: 'errorModel', inputs });

  const count = sum(fair.map(({ positions }) => positions.length)) || errors.length;
  const all = outputs.sizes as Float32Array;
  const [sizes, inGaps] = [all.subarray(0, count), all.subarray(errors.length)];
  const measured = meanSquare(errors.subarray(0, count));
  return {
    kind,
    coefficients: outputs.coefficients as Float32Array,
    ratios: sizes.map((size, n) => Math.abs(errors[n]) / size),
    expected: audited ?? (measured * meanSquare(inGaps)) / meanSquare(sizes),
    measured: audited ?? measured,
  };
}

/** The half-width of an interval at this level, in units of the model's size. */
export function widthAt(ratios: Float32Array, level: number): number {
  const outermost = 1 - 10 / Math.max(ratios.length, 20);
  if (level <= outermost) return quantile(ratios, level);
  // Beyond the last few hidden entries, the tail is taken to fall as a fourth power.
  return quantile(ratios, outermost) * ((1 - outermost) / (1 - level)) ** (1 / 4);
}

function joined(parts: readonly Float32Array[]): Float32Array {
  const all = new Float32Array(sum(parts.map(({ length }) => length)));
  let offset = 0;
  for (const part of parts) {
    all.set(part, offset);
    offset += part.length;
  }
  return all;
}

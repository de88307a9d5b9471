// Grids of counts, angles and classes.
import { allocate } from '../../../base/allocate.js';
import { clamp } from '../../../base/statistics.js';
import type { FloatArray } from '../../../base/tensor.js';
import type { AutoOptions, Effort } from '../../../pipeline/options.js';
import { markGaps } from '../../../pipeline/output/interval.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Run } from '../../../pipeline/run.js';
import type { Outcome } from '../../method.js';
import { derivedProblem } from './derived.js';
import { classesOf, commonKind, DEGREE, roundWithin, wrapAngle } from '../shared/kinds.js';
import { solveAsGrid } from './solve-grid.js';

/** Fills the gaps of the problem's values, with values of the kind that the caller gave. */
export async function solveGridOfKind(
  problem: Problem,
  { axis, kinds, effort = 'balanced' }: AutoOptions,
  run: Run,
): Promise<Outcome> {
  const kind = commonKind(kinds);
  if (kind === 'class') return solveClasses(problem, axis, run);
  if (kind === 'angle') return solveAngles(problem, axis, effort, run);

  const [floor, ceiling] = problem.scale.walls;
  const least = kind === 'positive' || kind === 'count' ? Math.max(floor, 0) : floor;
  const limits = [clamp(least, ...problem.limits), clamp(ceiling, ...problem.limits)] as const;
  if (kind !== 'count') return solveAsGrid({ ...problem, limits }, axis, effort, run);
  const { values } = problem;
  const gaps = await markGaps(values, run);
  const outcome = await solveAsGrid({ ...problem, limits }, axis, effort, run);
  const replaced = problem.outliers === 'replace' ? outcome.outliers : undefined;
  for (const array of outcome.interval ? [values, outcome.interval.lower, outcome.interval.upper] : [values]) {
    await run.inSlices(array.length, (start, end) => {
      for (let i = start; i < end; i++) if (gaps[i] || replaced?.[i]) array[i] = roundWithin(array[i], 0, limits);
    });
  }
  return outcome;
}

function fillGaps(values: FloatArray, valueAt: (position: number) => number, run: Run): Promise<void> {
  return run.inSlices(values.length, (start, end) => {
    for (let i = start; i < end; i++) if (Number.isNaN(values[i])) values[i] = valueAt(i);
  });
}

interface Solved {
  values: FloatArray;
  outcome?: Outcome;
}

/** Completes a function of the readings. `share` is its part of the work that is left. */
async function solveFeature(
  problem: Problem,
  feature: (value: number) => number,
  { axis, effort, share }: { axis: number | undefined; effort: Effort; share: number },
  run: Run,
): Promise<Solved> {
  const values = allocate(Float32Array, problem.values.length);
  await run.inSlices(values.length, (start, end) => {
    for (let i = start; i < end; i++) values[i] = Number.isNaN(problem.values[i]) ? NaN : feature(problem.values[i]);
  });
  const derived = await derivedProblem(values, problem, run);
  if (!derived) return { values: values.fill(feature(problem.lowest)) };
  return { values, outcome: await run.part(share, () => solveAsGrid(derived, axis, effort, run)) };
}

const NO_WORK: Outcome = { axis: null, tiles: 0, iterations: 0, converged: true };

async function solveAngles(problem: Problem, axis: number | undefined, effort: Effort, run: Run): Promise<Outcome> {
  const x = await solveFeature(problem, (angle) => Math.cos(angle * DEGREE), { axis, effort, share: 0.5 }, run);
  const y = await solveFeature(problem, (angle) => Math.sin(angle * DEGREE), { axis, effort, share: 1 }, run);
  const angleAt = (i: number): number => wrapAngle(Math.atan2(y.values[i], x.values[i]) / DEGREE, problem.lowest);
  await fillGaps(problem.values, (i) => clamp(angleAt(i), ...problem.limits), run);
  // A small error in the angle is the length of the error in its cosine and sine.
  const error = Math.hypot(...[x, y].map(({ outcome }) => (outcome ? (outcome.estimatedRmse ?? NaN) : 0))) / DEGREE;
  return { ...(x.outcome ?? y.outcome ?? NO_WORK), estimatedRmse: Number.isNaN(error) ? null : error };
}

/** Each gap gets the class whose indicator is highest there. Only their order matters, so the least effort will do. */
async function solveClasses(problem: Problem, axis: number | undefined, run: Run): Promise<Outcome> {
  const classes = await classesOf(problem.values, 'the data', run);
  const highest = allocate(Float32Array, problem.values.length).fill(-Infinity);
  const likeliest = new Uint8Array(highest.length);
  let last = NO_WORK;
  for (const [n, code] of classes.entries()) {
    const settings = { axis, effort: 'fast', share: 1 / (classes.length - n) } as const;
    const { values, outcome = last } = await solveFeature(problem, (value) => +(value === code), settings, run);
    await run.inSlices(values.length, (start, end) => {
      for (let i = start; i < end; i++) {
        if (values[i] <= highest[i]) continue;
        highest[i] = values[i];
        likeliest[i] = n;
      }
    });
    last = outcome;
  }
  await fillGaps(problem.values, (i) => clamp(classes[likeliest[i]], ...problem.limits), run);
  return { ...last, estimatedRmse: null };
}

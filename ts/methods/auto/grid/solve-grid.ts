// The default method on a grid: describe it, propose estimators, validate them, and solve.
import { allocate, typeOf } from '../../../base/allocate.js';
import type { Effort } from '../../../pipeline/options.js';
import type { Bounds } from '../../../pipeline/output/interval.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Run } from '../../../pipeline/run.js';
import type { Outcome } from '../../method.js';
import { remembered } from './calibration.js';
import { ESTIMATORS, propose } from './estimators/index.js';
import { checkFinite, EXCLUDED, fillFromGrid, forEachColumn } from './grid.js';
import { layOut, type LaidOut } from './lay-out.js';
import { sharesOf, solve } from './solve/plan.js';
import { previewer } from './solve/previews.js';
import { assess, type Spread } from './trust/assess.js';
import { gatherEvidence } from './trust/audit.js';
import { choosePlan } from './validate/choose.js';

/** Fills the gaps of the problem's values. `axis` is the caller's choice of the depth. */
export async function solveAsGrid(
  problem: Problem,
  axis: number | undefined,
  effort: Effort,
  run: Run,
): Promise<Outcome> {
  run.enter('calibrating', 0.2);
  const laidOut = await layOut(problem, axis, effort, run);
  const { grid, scene, layout } = laidOut;
  const proposed = propose(scene);
  const choice = await remembered(problem, scene, proposed, () => choosePlan(grid, proposed, scene, run));
  const evidence = await gatherEvidence(grid, choice, scene, run);

  run.enter('solving', 0.97);
  const tally = { tiles: 0, iterations: 0 };
  const preview = previewer(problem, layout, run);
  await solve(grid, choice.plan, scene, run, {
    onProgress: (share) => run.advance(share),
    async onTile(solved, shot) {
      tally.tiles++;
      tally.iterations = Math.max(tally.iterations, solved.rounds);
      await preview?.(solved, shot);
    },
  });
  await checkFinite(grid, run);

  const { error, spread, warnings } = await assess(grid, evidence, problem.level, scene, run);
  const shares = sharesOf(choice.plan, scene);
  return {
    axis: layout[2].number ?? (layout[3].length > 1 ? layout[3].number : null),
    ...tally,
    converged: true,
    estimatedRmse: error === null ? null : Math.sqrt(error) * problem.scale.span,
    weights: Object.fromEntries(ESTIMATORS.map(({ name }) => [name, shares.get(name) ?? 0])),
    warnings,
    ...(await deliver(problem, laidOut, spread, run)),
  };
}

/** Takes the answer back to the problem's order and units. */
async function deliver(
  problem: Problem,
  { grid, layout, outliers }: LaidOut,
  spread: Spread | undefined,
  run: Run,
): Promise<Pick<Outcome, 'interval' | 'outliers'>> {
  const { values } = problem;
  const mask = outliers.length > 0 ? new Uint8Array(values.length) : null;
  for (const position of outliers) {
    if (mask) mask[position] = 1;
    if (problem.outliers === 'replace') values[position] = NaN;
  }
  await fillFromGrid(values, grid.values, problem, layout, run);
  return { outliers: mask, interval: spread && (await boundsOf(problem, { grid, layout }, spread, run)) };
}

async function boundsOf(
  { values, scale: { span }, limits: [low, high] }: Problem,
  { grid: { shape, gaps }, layout }: Pick<LaidOut, 'grid' | 'layout'>,
  { sizes, factors }: Spread,
  run: Run,
): Promise<Bounds> {
  const [lower, upper] = [0, 1].map(() => allocate(typeOf(values), values.length));
  const byKind = Float64Array.from({ length: EXCLUDED + 1 }, (_, kind) => span * (factors.at(kind) ?? 0));
  const strides = layout.map(({ stride }) => stride);
  await forEachColumn(shape, strides, run, (from, to) => {
    for (const end = from + shape[0]; from < end; from++, to += strides[0]) {
      const reach = byKind[gaps[from]] * sizes[from];
      lower[to] = Math.max(values[to] - reach, low);
      upper[to] = Math.min(values[to] + reach, high);
    }
  });
  return { lower, upper };
}

import type { TensorInput } from '../base/tensor.js';
import { METHODS } from '../methods/index.js';
import type { Method, Outcome } from '../methods/method.js';
import type { Time } from '../pipeline/axes.js';
import { countGaps } from '../pipeline/input/census.js';
import { excludeGaps } from '../pipeline/input/exclusion.js';
import { checkInput, prepare } from '../pipeline/input/prepare.js';
import { release } from '../pipeline/input/read.js';
import { gapWarnings } from '../pipeline/input/warnings.js';
import type { CompleteOptions } from '../pipeline/options.js';
import { blankWhere } from '../pipeline/output/blank.js';
import { finishDraws } from '../pipeline/output/draws.js';
import { finishInterval, markGaps } from '../pipeline/output/interval.js';
import { markWild, tallyOutliers } from '../pipeline/output/outliers.js';
import type { Problem, Whole } from '../pipeline/problem.js';
import type { Completion } from '../pipeline/result.js';
import { Run } from '../pipeline/run.js';
import { Canvas } from '../pipeline/tiles/canvas.js';
import { layoutOf } from '../pipeline/tiles/layout.js';
import { checkOptions } from './check-options.js';
import { findTime } from '../methods/auto/route/time.js';
import { reportOf } from './report.js';

/**
 * Fills in the missing entries of a tensor of one to four axes, in workers.
 *
 * Gaps are NaN, the zeros of `mask`, or the value `missing`. Observed entries come back bit for bit, in a new
 * row-major array. Leave the arrays that you pass alone until the call settles. It rejects with a `DtnnError`.
 */
export function complete(tensor: TensorInput, options: CompleteOptions = {}): Promise<Completion> {
  return completePart(tensor, options);
}

/** The same, for a tensor that may be a part of a larger `whole`, within the run of that. */
export async function completePart(
  tensor: TensorInput,
  options: CompleteOptions,
  whole?: Whole,
  outer?: Run,
): Promise<Completion> {
  const method = checkOptions(options);
  const input = checkInput(tensor, options);
  const plan = (METHODS[method] as Method<CompleteOptions>).plan(input.view.shape, options);

  const run = new Run(options, outer);
  try {
    run.lane.warm(plan.jobs);
    run.enter('preparing', 0.01);
    const prepared = { ...(await prepare(input, options, run)), whole };
    const time = (): Promise<Time | undefined> => findTime(prepared, options.axis, run);
    const problem = await excludeGaps(prepared, options, time, run);
    if (options.transfer) release(input.view);
    const { values, shape, scale, level } = problem;
    const census = await countGaps(problem, run);
    const warnings = await gapWarnings(problem, census, time, run);
    const gaps = level === undefined ? undefined : await markGaps(values, run);
    const wild = await markWild(problem, run);

    const isPlain = !plan.alwaysRuns && (scale.span === 0 || (census.filled === 0 && !plan.seeksOutliers));
    const outcome = isPlain ? await fillPlainly(problem, options.axis, run) : await plan.solve(problem, run);

    await blankWhere(problem.excluded, values, run);
    const draws = 'draws' in options && options.draws ? await finishDraws(problem, outcome.draws, run) : undefined;
    const outliers = await tallyOutliers(outcome.outliers === undefined ? wild : outcome.outliers, run);
    const interval = gaps && (await finishInterval(problem, outcome.interval, gaps, outliers?.mask, run));
    return {
      data: values,
      shape,
      report: { ...reportOf(method, problem, census, outcome, outliers, warnings), timings: run.finish() },
      ...(interval && { interval }),
      ...(draws && { draws }),
      ...(outliers && { outliers: { data: outliers.mask, shape: [...shape] } }),
      ...outcome.extras,
    };
  } finally {
    run.close();
  }
}

/** The answer for data that is constant, or has nothing to fill. */
async function fillPlainly(problem: Problem, axis: number | undefined, run: Run): Promise<Outcome> {
  await new Canvas(problem, run).fill();
  return { axis: layoutOf(problem.shape, axis)[2].number, tiles: 0, iterations: 0, converged: true, outliers: null };
}

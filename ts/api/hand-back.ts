import { withOptions } from '../base/mentions.js';
import type { Outcome } from '../methods/method.js';
import type { Census } from '../pipeline/input/census.js';
import type { CompleteOptions } from '../pipeline/options.js';
import { blankWhere } from '../pipeline/output/blank.js';
import { finishDraws } from '../pipeline/output/draws.js';
import { finishInterval } from '../pipeline/output/interval.js';
import { outlierWarning, tallyOutliers, type Outliers } from '../pipeline/output/outliers.js';
import type { Problem } from '../pipeline/problem.js';
import type { Completion, MethodName, Report, Warning } from '../pipeline/result.js';
import type { Run } from '../pipeline/run.js';
import { nameEntry } from '../pipeline/wording.js';
import type { Intake } from './intake.js';

/** The last step of every call on a tensor: from the filled problem to the result. */
export async function handBack(
  method: MethodName,
  { problem, census, warnings, gaps, wild }: Intake,
  outcome: Outcome,
  options: CompleteOptions,
  run: Run,
): Promise<Completion> {
  const { values, shape } = problem;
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
}

/** `ofGaps` are the warnings that were known before the method ran. */
function reportOf(
  method: MethodName,
  problem: Problem,
  { filled, excluded }: Census,
  outcome: Outcome,
  outliers: Outliers | undefined,
  ofGaps: readonly Warning[],
): Omit<Report, 'timings'> {
  const { axis, tiles, iterations, converged, estimatedRmse = null, weights = null, rank, table, route } = outcome;
  const { observed, timeAxes } = problem;

  const warnings = [...ofGaps];
  if (filled + excluded === 0 && !(outliers && problem.outliers === 'replace')) {
    warnings.push({ code: 'NOTHING_MISSING', message: 'No entry is missing, so the result is the input.' });
  }
  if (outliers) {
    const first = nameEntry(problem, outliers.mask.indexOf(1));
    warnings.push(outlierWarning(outliers.count, first, problem.outliers, method));
  }
  warnings.push(...(outcome.warnings ?? []));
  if (problem.level !== undefined && !outcome.interval && filled > 0) {
    const message = 'The data does not show how far off the fill may be, so the intervals span all the observations.';
    warnings.push({ code: 'UNCERTAIN_ERROR', message });
  }
  if (!converged) {
    const message = `The solver stopped at its cap of ${iterations} iterations, before it met the tolerance.`;
    warnings.push({ code: 'NOT_CONVERGED', message });
  }

  return {
    method,
    axis,
    observed,
    filled,
    ...(problem.excluded && { excluded }),
    ...(timeAxes && { timeAxes }),
    ...(outliers && { outliers: outliers.count }),
    tiles,
    iterations,
    converged,
    estimatedRmse,
    weights,
    ...(rank !== undefined && { rank }),
    ...(table && { table }),
    ...(route && { route }),
    warnings: warnings.map(withOptions),
  };
}

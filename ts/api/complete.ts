import { DtnnError } from '../base/errors.js';
import type { TensorInput } from '../base/tensor.js';
import { viewOf } from '../base/view.js';
import { METHODS } from '../methods/index.js';
import type { Method, Outcome } from '../methods/method.js';
import { limitsOf } from '../pipeline/input/limits.js';
import { maskView } from '../pipeline/input/mask.js';
import { readObservations, release } from '../pipeline/input/read.js';
import { scaleOf } from '../pipeline/input/scale.js';
import { gapWarnings, outlierWarning } from '../pipeline/input/warnings.js';
import type { CompleteOptions } from '../pipeline/options.js';
import type { Problem } from '../pipeline/problem.js';
import type { Completion } from '../pipeline/result.js';
import { Run } from '../pipeline/run.js';
import { Canvas } from '../pipeline/tiles/canvas.js';
import { layoutOf } from '../pipeline/tiles/layout.js';
import { checkOptions } from './check-options.js';

/**
 * Fills in the missing entries of a tensor of one to four axes, in workers.
 *
 * Gaps are NaN, the zeros of `mask`, or the value `missing`. Observed entries come back bit for bit, in a new
 * row-major array. Leave the arrays that you pass alone until the call settles. It rejects with a `DtnnError`.
 */
export async function complete(tensor: TensorInput, options: CompleteOptions = {}): Promise<Completion> {
  const method = checkOptions(options);
  const view = viewOf(tensor, 'The tensor');
  const mask = options.mask && maskView(options.mask, view);
  const defaultLayout = layoutOf(view.shape, options.axis);
  const plan = (METHODS[method] as Method<CompleteOptions>).plan(view.shape, options);

  const run = new Run(options);
  try {
    run.lane.warm(plan.jobs);
    run.enter('preparing', 0.01);
    const { missing, transfer, range, bounds, seed = 0, onPreview } = options;
    const observations = await readObservations(view, { name: 'The tensor', mask, missing }, run);
    const { values, shape, observed } = observations;
    if (observed === 0) {
      throw new DtnnError('NOTHING_OBSERVED', 'Every entry is missing, so there is nothing to fill the gaps from.');
    }
    const scale = await scaleOf(observations, range, run);
    if (transfer) release(view);
    const hints = ('hints' in tensor && tensor.hints) || {};
    const problem: Problem = { ...observations, scale, limits: limitsOf(values, bounds), hints, seed, onPreview };

    const warnings = await gapWarnings(observations, run);

    const plain = (observed === values.length || scale.span === 0) && !plan.alwaysRuns;
    if (plain) await new Canvas(problem, run).fill();
    const outcome: Outcome = plain
      ? { axis: defaultLayout[2].number, tiles: 0, iterations: 0, converged: true }
      : await plan.solve(problem, run);
    if (scale.outliers > 0 && !plain) warnings.push(outlierWarning(scale.outliers, scale.lowest, scale.highest));
    if (!outcome.converged) {
      const message = `The solver stopped at its cap of ${outcome.iterations} iterations, before it met the tolerance.`;
      warnings.push({ code: 'NOT_CONVERGED', message });
    }

    const { axis, tiles, iterations, converged, estimatedRmse = null, weights = null, rank, extras } = outcome;
    const counts = { observed, filled: values.length - observed, tiles, iterations };
    const report = { method, axis, ...counts, converged, estimatedRmse, weights, warnings };
    return {
      data: values,
      shape,
      report: { ...report, ...(rank !== undefined && { rank }), timings: run.finish() },
      ...extras,
    };
  } finally {
    run.close();
  }
}

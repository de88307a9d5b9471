import type { TensorInput } from '../base/tensor.js';
import { METHODS } from '../methods/index.js';
import type { Method } from '../methods/method.js';
import { fillPlainly, isPlain } from '../methods/plain.js';
import { checkInput } from '../pipeline/input/prepare.js';
import type { CompleteOptions } from '../pipeline/options.js';
import type { Completion } from '../pipeline/result.js';
import { Run } from '../pipeline/run.js';
import { checkOptions } from './check-options.js';
import { handBack } from './hand-back.js';
import { takeIn } from './intake.js';

/**
 * Fills in the missing entries of a tensor of one to four axes, in workers.
 *
 * Gaps are NaN, the zeros of `mask`, or the value `missing`. Observed entries come back bit for bit, in a new
 * row-major array. Leave the arrays that you pass alone until the call settles. It rejects with a `DtnnError`.
 */
export async function complete(tensor: TensorInput, options: CompleteOptions = {}): Promise<Completion> {
  const method = checkOptions(options);
  const input = checkInput(tensor, options);
  const solver = (METHODS[method] as Method<CompleteOptions>).plan(input.view.shape, options);

  const run = new Run(options);
  try {
    run.lane.warm(solver.jobs);
    const intake = await takeIn(input, options, run);
    const outcome =
      solver.alwaysRuns || !isPlain(intake.problem)
        ? await solver.solve(intake.problem, run)
        : await fillPlainly(intake.problem, options.axis, run);
    return await handBack(method, intake, outcome, options, run);
  } finally {
    run.close();
  }
}

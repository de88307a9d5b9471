import { integer, nonNegative, type Rules } from '../base/rules.js';
import type { IterationOptions } from '../pipeline/options.js';

export const STOPPING_RULES: Rules<IterationOptions> = { maxIterations: integer(1, 1e6), tolerance: nonNegative };

/** The caller's cap and tolerance, or else the method's, as inputs of its task. */
export function stopping(
  options: IterationOptions,
  maxIterations: number,
  tolerance: number,
): Required<IterationOptions> {
  return { maxIterations: options.maxIterations ?? maxIterations, tolerance: options.tolerance ?? tolerance };
}

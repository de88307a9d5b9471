import { integer, numberWhere } from '../../base/rules.js';
import type { TrlrfOptions } from '../../pipeline/options.js';
import type { Method } from '../method.js';
import { stopping, STOPPING_RULES } from '../stopping.js';
import { wholeTensorMethod } from './whole-tensor.js';

const DEFAULT_RANK = 12;

const lambda = numberWhere('a number from 1e-6 to 1e6', (value) => value >= 1e-6 && value <= 1e6);

/** The misfit grows with the tensor and the penalty hardly does, so a fixed weight would flatten small tensors. */
function defaultLambda(entries: number): number {
  return 5 * Math.max(1, Math.sqrt(1e5 / entries));
}

const ring = wholeTensorMethod<TrlrfOptions>(
  { ...STOPPING_RULES, rank: integer(1, 100), lambda },
  ([rows, cols, depth], options) => {
    const entries = rows * cols * depth;
    const coreRows = rows + cols + depth;
    // No more unknowns than the tensor has entries.
    const rank = options.rank ?? Math.min(DEFAULT_RANK, Math.ceil(Math.sqrt(entries / coreRows)));
    return {
      task: 'trlrf',
      bytes: 8 * (3 * entries + rank ** 2 * (rows * cols + 10 * coreRows) + 9 * rank ** 4),
      inputs: () => ({ ...stopping(options, 500, 2e-4), rank, lambda: options.lambda ?? defaultLambda(entries) }),
    };
  },
);

export const trlrf: Method<TrlrfOptions> = {
  rules: ring.rules,
  // A ring of three treats all axes alike, and the solver does least work with the longest as the tube.
  plan: (shape, options) => {
    const longest = shape.length <= 3 ? shape.lastIndexOf(Math.max(...shape)) : undefined;
    return ring.plan(shape, { ...options, axis: options.axis ?? longest });
  },
};

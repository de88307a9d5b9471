import { integer } from '../../base/rules.js';
import type { BcpfOptions } from '../../pipeline/options.js';
import { stopping, STOPPING_RULES } from '../stopping.js';
import { wholeTensorMethod } from './whole-tensor.js';

const DEFAULT_RANK = 100;

export const bcpf = wholeTensorMethod<BcpfOptions>({ ...STOPPING_RULES, rank: integer(1, 1e4) }, (shape, options) => {
  const [short, middle, long] = [...shape].sort((a, b) => a - b);
  const entries = short * middle * long;
  const factorRows = short + middle + long;
  // No more unknowns than the tensor has entries.
  const rank = options.rank ?? Math.min(DEFAULT_RANK, Math.ceil(entries / factorRows));
  // Each row of a factor has a triangle of second moments, and pruning copies those of one factor.
  const factors = (factorRows + long) * ((rank * (rank + 1)) / 2 + 3 * rank + 16);
  const maskWords = (3 * entries) / 64 + 2 * short * middle + short * long;
  return {
    task: 'bcpf',
    bytes: 8 * (4 * entries + factors + maskWords + 2 * rank ** 2),
    inputs: () => ({ ...stopping(options, 200, 2e-3), rank }),
  };
});

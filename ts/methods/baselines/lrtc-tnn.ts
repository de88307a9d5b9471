import { numberWhere } from '../../base/rules.js';
import { entryCount } from '../../base/tensor.js';
import type { LrtcTnnOptions } from '../../pipeline/options.js';
import { stopping, STOPPING_RULES } from '../stopping.js';
import { wholeTensorMethod } from './whole-tensor.js';

const truncation = numberWhere('a share, from 0 to below 1', (share) => share >= 0 && share < 1);

/** Of the penalty, in each iteration. */
const GROWTH = 1.05;

export const lrtcTnn = wholeTensorMethod<LrtcTnnOptions>({ ...STOPPING_RULES, truncation }, (shape, options) => {
  const gramSide = Math.max(...shape.map((length) => Math.min(length, entryCount(shape) / length)));
  return {
    task: 'lrtcTnn',
    bytes: 8 * (9 * entryCount(shape) + 4 * gramSide ** 2),
    inputs: () => ({ ...stopping(options, 300, 1e-3), truncation: options.truncation ?? 0.1, growth: GROWTH }),
  };
});

import { DtnnError } from '../../base/errors.js';
import { operand } from '../../base/operand.js';
import { tensor } from '../../base/rules.js';
import { formatShape } from '../../base/tensor.js';
import type { TnnOptions } from '../../pipeline/options.js';
import { readColumnMajor } from '../operand.js';
import { STOPPING_RULES } from '../stopping.js';
import { nuclearBytes, nuclearStopping } from './nuclear.js';
import { wholeTensorMethod } from './whole-tensor.js';

export const tnn = wholeTensorMethod<TnnOptions>({ ...STOPPING_RULES, transform: tensor }, (shape, options) => {
  const [rows, cols, depth] = shape;
  const matrix = options.transform && operand('transform', options.transform, [undefined, depth]);
  const slices = matrix?.view.shape[0] ?? depth;
  if (slices < depth) {
    const needs = `it needs at least ${depth} rows, or it would lose part of each tube`;
    throw new DtnnError('INVALID_OPTION', `The option \`transform\` is ${formatShape([slices, depth])}: ${needs}.`);
  }
  return {
    task: 'tnn',
    // A matrix adds itself, its Gram matrix, and the conjugate gradients that fit the gaps.
    bytes: nuclearBytes(shape, slices) + (matrix ? 8 * depth * (slices + depth + rows * cols) : 0),
    inputs: async (run) => ({ ...nuclearStopping(options), transform: matrix && (await readColumnMajor(matrix, run)) }),
  };
});

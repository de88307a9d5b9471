import { DtnnError } from '../../errors.js';
import type { TnnOptions } from '../../options.js';
import { formatShape } from '../../tensor.js';
import { operand, readColumnMajor } from '../operand.js';
import { tensor } from '../rules.js';
import { nuclearBytes, nuclearStopping } from './nuclear.js';
import { STOPPING_RULES } from './stopping.js';
import { wholeTensorMethod } from './whole-tensor.js';

export const tnn = wholeTensorMethod<TnnOptions>({ ...STOPPING_RULES, transform: tensor }, (shape, options) => {
  const [rows, cols, depth] = shape;
  const matrix = options.transform && operand('transform', options.transform, [undefined, depth]);
  const slices = matrix?.view.shape[0] ?? depth;
  if (slices < depth) {
    const needs = `it needs at least ${depth} rows, or it would lose part of each tube`;
    throw new DtnnError('INVALID_OPTION', `The option "transform" is ${formatShape([slices, depth])}: ${needs}.`);
  }
  return {
    task: 'tnn',
    // A matrix adds itself, its Gram matrix, and the conjugate gradients that fit the gaps.
    bytes: nuclearBytes(shape, slices) + (matrix ? 8 * depth * (slices + depth + rows * cols) : 0),
    inputs: async (run) => ({ ...nuclearStopping(options), transform: matrix && (await readColumnMajor(matrix, run)) }),
  };
});

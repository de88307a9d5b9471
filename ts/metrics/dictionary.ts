import { DtnnError } from '../base/errors.js';
import { formatShape, type NumericArray, type Tensor } from '../base/tensor.js';
import { entriesOf, Mean } from './comparison.js';

/**
 * How far the atoms (columns) of an estimated dictionary are from those of the true one: the mean, over estimated
 * atoms, of 1 - |cosine| to the nearest true atom. It ignores order, sign and scale; an atom of zeros counts as 1.
 */
export function dictionaryError(truth: Tensor<NumericArray>, estimate: Tensor<NumericArray>): number {
  const [trueAtoms, estimatedAtoms] = [unitAtoms(truth, 'truth'), unitAtoms(estimate, 'estimate')];
  if (truth.shape[0] !== estimate.shape[0]) {
    throw new DtnnError(
      'SHAPE_MISMATCH',
      `The true atoms have length ${truth.shape[0]}, but the estimated ones have length ${estimate.shape[0]}.`,
    );
  }
  const error = new Mean();
  for (const atom of estimatedAtoms) {
    const likeness = trueAtoms.reduce((best, trueAtom) => Math.max(best, Math.abs(dot(atom, trueAtom))), 0);
    error.add(Math.max(0, 1 - likeness));
  }
  return error.value;
}

function unitAtoms(dictionary: Tensor<NumericArray>, name: string): Float64Array[] {
  const entries = entriesOf(dictionary, name);
  if (dictionary.shape.length !== 2) {
    throw new DtnnError(
      'INVALID_TENSOR',
      `The ${name} must be a matrix of tube length x atoms, not ${formatShape(dictionary.shape)}.`,
    );
  }
  const [length, count] = dictionary.shape;
  return Array.from({ length: count }, (_, column) => {
    const atom = Float64Array.from({ length }, (_, row) => entries[row * count + column]);
    const norm = Math.sqrt(dot(atom, atom));
    if (!Number.isFinite(norm)) throw new DtnnError('NOT_FINITE', `Atom ${column} of the ${name} is not finite.`);
    return norm === 0 ? atom : atom.map((value) => value / norm);
  });
}

function dot(left: Float64Array, right: Float64Array): number {
  return left.reduce((sum, value, index) => sum + value * right[index], 0);
}

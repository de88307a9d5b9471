// Tensors that come as options, such as a start or a dictionary, and those that go back with the result.
import { DtnnError } from '../errors.js';
import { columnMajorStrides, entryCount, formatShape } from '../tensor.js';
import type { FloatArray, Tensor, TensorInput } from '../tensor.js';
import { readObservations } from './read.js';
import type { Run } from './run.js';
import { viewOf, type View } from './view.js';

export interface Operand {
  name: string;
  view: View;
}

/** Checks the shape at once, and leaves the entries for later. A length of `undefined` matches any. */
export function operand(option: string, input: TensorInput, shape: readonly (number | undefined)[]): Operand {
  const name = `The option "${option}"`;
  const view = viewOf(input, name);
  const wanted = shape.map((length, axis) => length ?? view.shape.at(axis) ?? 1);
  if (formatShape(view.shape) !== formatShape(wanted)) {
    throw new DtnnError('INVALID_OPTION', `${name} is ${formatShape(view.shape)}, but must be ${formatShape(wanted)}.`);
  }
  return { name, view };
}

/** Its entries, none of which may be missing. */
export async function readRowMajor({ name, view }: Operand, run: Run): Promise<FloatArray> {
  const { values, observed } = await readObservations(view, { name }, run);
  if (observed < values.length) throw new DtnnError('INVALID_OPTION', `${name} has missing entries.`);
  return values;
}

export function readColumnMajor({ name, view }: Operand, run: Run): Promise<FloatArray> {
  const reversed = { ...view, shape: [...view.shape].reverse(), stride: [...view.stride].reverse() };
  return readRowMajor({ name, view: reversed }, run);
}

/** An output of the core as a row-major tensor. */
export async function fromColumnMajor(data: FloatArray, shape: number[], run: Run): Promise<Tensor> {
  const view = { data, shape, stride: columnMajorStrides(shape), offset: 0 };
  const { values, observed } = await readObservations(view, { name: 'The model' }, run);
  if (observed < entryCount(shape)) throw new DtnnError('NUMERICAL_FAILURE', 'The solver overflowed.');
  return { data: values, shape };
}

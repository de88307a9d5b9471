// Reading the tensors that come as options, and making those that go back with the result.
import { DtnnError } from '../base/errors.js';
import type { Operand } from '../base/operand.js';
import { columnMajorStrides, entryCount } from '../base/tensor.js';
import type { FloatArray, Tensor } from '../base/tensor.js';
import { readObservations } from '../pipeline/input/read.js';
import type { Run } from '../pipeline/run.js';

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

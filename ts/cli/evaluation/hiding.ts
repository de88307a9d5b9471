import type { Hints, NumericArray, Tensor } from 'dtnn';

export interface Hinted {
  hints?: Hints;
}

/** A copy in floats that hold the truth exactly, with NaN wherever the mask, of the same shape, is 0. */
export function hide(
  { data: truth, shape, hints }: Tensor<NumericArray> & Hinted,
  mask?: Tensor<Uint8Array>,
): Tensor & Hinted {
  const isNarrow = truth instanceof Float32Array || truth.BYTES_PER_ELEMENT <= 2;
  const data = new (isNarrow ? Float32Array : Float64Array)(truth.length);
  for (let position = 0; position < data.length; position++) {
    data[position] = !mask || mask.data[position] ? Number(truth[position]) : NaN;
  }
  return { data, shape, hints };
}

/** What the paper's tables call "Observed". */
export function zeroFilled({ data, shape }: Tensor): Tensor {
  return { data: data.map((value) => (Number.isNaN(value) ? 0 : value)), shape };
}

export function countKnown({ data }: Tensor<NumericArray>): number {
  let count = 0;
  for (let position = 0; position < data.length; position++) if (!Number.isNaN(data[position])) count++;
  return count;
}

import { DtnnError } from '../base/errors.js';
import { formatShape, type FloatArray, type NumericArray, type Tensor } from '../base/tensor.js';
import type { Dataset } from './dataset.js';

import { dtypeOf, floatFor } from './support/dtypes.js';
import { fromFloat16, toFloat16 } from './support/float16.js';
import { sameShape } from './support/layout.js';
import { numbersOf, type NumberArray } from './support/values.js';

export interface Gaps {
  /** A value that marks gaps, or several. */
  missing?: number | readonly number[];
  /** 0 where an entry is missing. It has the dataset's shape, or its leading axes. */
  mask?: Tensor<NumericArray>;
}

export function checkMaskShape(mask: readonly number[], shape: readonly number[]): void {
  if (sameShape(mask, shape.slice(0, mask.length))) return;
  throw new DtnnError(
    'MASK_SHAPE',
    `The mask is ${formatShape(mask)}, but the data is ${formatShape(shape)}. It must have that shape, or its leading axes.`,
  );
}

/** A marker as the file would have stored it: -9999.9 is another number in float32. */
function asStored(missing: number, { dtype, data }: Dataset): number {
  if (dtype === 'float16') return fromFloat16(toFloat16(missing));
  return dtypeOf(data) === 'float32' ? Math.fround(missing) : missing;
}

/** Puts NaN where a mask of the data's shape, or of its leading axes, is 0. */
export function blankUnder(observed: NumberArray, data: FloatArray): void {
  const run = data.length / observed.length;
  for (let i = 0; i < observed.length; i++) {
    if (observed[i]) continue;
    for (let position = i * run; position < (i + 1) * run; position++) data[position] = NaN;
  }
}

/** The dataset with NaN in further gaps. The original is not changed, and is returned where there are none. */
export function withGaps(dataset: Dataset, { missing = [], mask }: Gaps): Dataset {
  if (mask) checkMaskShape(mask.shape, dataset.shape);
  const markers = [missing].flat().filter((value) => !Number.isNaN(value));
  if (!mask && markers.length === 0) return dataset;
  const values = numbersOf(dataset.data);
  const observed = mask ? numbersOf(mask.data) : Uint8Array.of(1);
  const present = markers.map((marker) => asStored(marker, dataset)).filter((marker) => values.includes(marker));
  if (!observed.includes(0) && present.length === 0) return dataset;

  const data: FloatArray =
    floatFor(dtypeOf(values)) === 'float32' ? new Float32Array(values) : new Float64Array(values);
  blankUnder(observed, data);
  for (const marker of present) {
    for (let position = 0; position < data.length; position++) if (data[position] === marker) data[position] = NaN;
  }
  return { ...dataset, data };
}

import type { NumericArray, Tensor } from '../../base/tensor.js';
import type { DataType } from '../dataset.js';
import type { Destination, Target } from '../format.js';
import { dtypeOf, isBigIntArray, isFloat, traits } from './dtypes.js';
import { hasNaN, numbersOf } from './values.js';

/** How entries are stored, whatever the file. */
export type Storing = Omit<Target, keyof Destination> & Pick<Target, 'dtype'>;

/** Whether an array is already what the file stores. */
function isStored(data: NumericArray, { dtype, scaling, nodata, reservesNodata }: Storing): boolean {
  if (dtypeOf(data) !== dtype || scaling) return false;
  if (nodata === undefined || Number.isNaN(nodata)) return true;
  return !(hasNaN(data) || (reservesNodata && numbersOf(data).includes(nodata)));
}

/** A neighbour of the value for gaps, on the side of `value` where the type allows. */
export function beside(nodata: number, value: number, dtype: DataType, min: number, max: number): number {
  const step = isFloat(dtype) ? Math.max(Math.abs(nodata) * 2 ** -23, 2 ** -126) : 1;
  return (value < nodata && nodata > min) || nodata >= max ? nodata - step : nodata + step;
}

/** From an unscaled value to an integer. Unscaling leaves an observation a hair off the integer that it came from. */
function roundingOf({ rounding, scaling }: Storing): (exact: number) => number {
  if (!rounding) return Math.round;
  const slack = scaling ? 1e-6 : 0;
  const falls = (rounding === 'down') === (scaling?.slope ?? 1) > 0;
  return falls ? (exact) => Math.floor(exact + slack) : (exact) => Math.ceil(exact - slack);
}

/**
 * The entries as the file stores them: unscaled, rounded and clamped, with `nodata` for NaN. It copies only if it must.
 * `max` narrows the type, for samples of fewer bits than it has. Without `nodata`, an integer gap is stored as 0.
 */
export function store(
  tensor: Tensor<NumericArray>,
  target: Storing,
  max = traits[target.dtype].max,
): Tensor<NumericArray> {
  const { dtype, nodata, stored } = target;
  const { min, array } = traits[dtype];
  if (max === traits[dtype].max && isStored(tensor.data, target)) return tensor;

  const { slope, intercept } = target.scaling ?? { slope: 1, intercept: 0 };
  const values = numbersOf(tensor.data);
  const data = new array(values.length);
  const [integer, big] = [!isFloat(dtype), isBigIntArray(data)];
  const reserved = target.reservesNodata ? nodata : undefined;
  const gap = nodata ?? (integer ? 0 : NaN);
  const round = roundingOf(target);
  let clamped = 0;
  for (let i = 0; i < values.length; i++) {
    if (stored && Number(stored[i]) * slope + intercept === values[i]) {
      data[i] = stored[i];
      continue;
    }
    const exact = (values[i] - intercept) / slope;
    let value = integer ? round(exact) : exact;
    if ((value < min || value > max) && (integer || Number.isFinite(value))) {
      value = value < min ? min : max;
      clamped++;
    }
    if (Number.isNaN(value)) value = gap;
    else if (value === reserved) value = beside(reserved, exact, dtype, min, max);
    data[i] = big ? BigInt(value) : value;
  }
  if (clamped) target.note(`${clamped} of ${values.length} values were clamped to the range from ${min} to ${max}.`);
  return { data, shape: tensor.shape };
}

import { DtnnError } from '../base/errors.js';
import type { NumericArray } from '../base/tensor.js';
import type { DataType } from './dataset.js';
import type { Destination, Format, Metadata, Target } from './format.js';
import type { WriteOptions } from './options.js';
import { dtypeOf, floatFor, isFloat, traits } from './support/dtypes.js';
import { finiteRange, hasNaN } from './support/values.js';

export type Encoding = Pick<Target, 'dtype' | 'isNewType' | 'nodata' | 'reservesNodata' | 'scaling' | 'stored'>;

function canHold(dtype: DataType, value: number): boolean {
  const { min, max } = traits[dtype];
  if (isFloat(dtype)) return !Number.isFinite(value) || Math.abs(value) <= max * (1 + 2 ** -25);
  return Number.isInteger(value) && value >= min && value <= max;
}

/** The narrowest of a format's types that holds all of `wanted`; failing that, the values at hand; else its widest. */
function nearestType(dtypes: readonly DataType[], wanted: DataType, values: NumericArray): DataType {
  if (dtypes.includes(wanted)) return wanted;
  const spans = (dtype: DataType, min: number, max: number): boolean =>
    traits[dtype].min <= min && traits[dtype].max >= max;
  const exact = dtypes.find((dtype) =>
    isFloat(dtype)
      ? traits[dtype].size >= traits[floatFor(wanted)].size
      : !isFloat(wanted) && spans(dtype, traits[wanted].min, traits[wanted].max),
  );
  if (exact) return exact;
  const [, max] = finiteRange(values) ?? [0, 0];
  return dtypes.find((dtype) => spans(dtype, 0, Math.round(max))) ?? dtypes[dtypes.length - 1];
}

/** An end of an integer type that no entry comes near. */
function unusedValue(
  dtype: DataType,
  data: NumericArray,
  { slope, intercept } = { slope: 1, intercept: 0 },
): number | undefined {
  const ends = finiteRange(data)?.map((end) => (end - intercept) / slope) ?? [1];
  const [min, max] = [Math.min(...ends), Math.max(...ends)];
  if (traits[dtype].size === 8) return undefined;
  if (Math.round(min) > traits[dtype].min) return traits[dtype].min;
  return Math.round(max) < traits[dtype].max ? traits[dtype].max : undefined;
}

function isAmong(value: number | undefined, data: NumericArray): boolean {
  const [min, max] = finiteRange(data) ?? [NaN, NaN];
  return value !== undefined && value >= Math.floor(min) && value <= Math.ceil(max);
}

/** Settles how entries and gaps are stored. `sameFormat` says that `like` came from this format. */
export function chooseEncoding(
  data: NumericArray,
  format: Format,
  destination: Destination,
  options: WriteOptions,
  sameFormat: boolean,
): Encoding {
  const { like, missing, onNote } = options;
  const source = (like?.metadata ?? {}) as Metadata;
  // Scaled integers mean nothing to a format that has no slope and intercept.
  const natural = source.scaling && !sameFormat ? 'float64' : (like?.dtype ?? dtypeOf(data));
  // The observations tell the depth of an image better than estimates, which overshoot. A detached array is empty.
  const dtype = options.dtype ?? nearestType(format.dtypes, natural, like?.data.length ? like.data : data);
  const unchanged = dtype === like?.dtype && (sameFormat || !source.scaling);

  const kept: Encoding = unchanged
    ? { dtype, scaling: source.scaling, stored: source.stored }
    : { dtype, isNewType: true };

  if (!options.dtype && isFloat(natural) && !isFloat(dtype)) {
    const [min, max] = finiteRange(data) ?? [0, 0];
    const advice =
      min >= 0 && max <= 1 ? ` They lie between 0 and 1, so multiply them by ${traits[dtype].max} first.` : '';
    onNote?.(`The values were rounded to ${dtype}.${advice}`);
  }

  if (missing !== undefined && !Number.isNaN(missing)) {
    // Behind a slope and intercept, the value would be read back as another.
    const encoding = kept.scaling ? { dtype: options.dtype ?? 'float64' } : kept;
    if (canHold(encoding.dtype, missing)) return { ...encoding, nodata: missing };
    throw new DtnnError('INVALID_OPTION', `${encoding.dtype} cannot hold the missing value ${missing}.`);
  }
  // A marker among scaled entries may be an ordinary value once the scaling is gone.
  const marker = source.scaling && !kept.scaling && isAmong(like?.nodata, data) ? undefined : like?.nodata;
  if (format.gaps === 'nodata' && marker !== undefined && canHold(dtype, marker)) {
    return { ...kept, nodata: marker, reservesNodata: true };
  }
  if (isFloat(dtype) || format.gaps === 'own' || !hasNaN(data) || format.marksGaps?.(data, destination)) return kept;

  const nodata = format.gaps === 'nodata' ? unusedValue(dtype, data, kept.scaling) : undefined;
  if (nodata !== undefined) {
    onNote?.(`Gaps are stored as ${nodata}, which the file declares as "no data".`);
    return { ...kept, nodata };
  }
  const float = source.scaling ? 'float64' : floatFor(dtype);
  if (options.dtype || !format.dtypes.includes(float)) {
    throw new DtnnError(
      'NOT_FINITE',
      `The data has gaps, which ${dtype} cannot hold. Fill them, or give \`missing\`, a value to store in their place.`,
    );
  }
  onNote?.(`The file is ${float}, because ${dtype} has no NaN for the gaps.`);
  return { dtype: float };
}

import { whole } from '../../../../base/regions.js';
import type { NumericArray, Tensor } from '../../../../base/tensor.js';
import type { DataType } from '../../../dataset.js';
import { dtypeOf, isBigIntArray, isFloat, traits } from '../../../support/dtypes.js';
import { beside, store, type Storing } from '../../../support/store.js';
import { finiteRange, hasNaN, numbersOf, type NumberArray } from '../../../support/values.js';
import { typed, type Attribute } from '../attributes.js';
import type { GridArray, Replacement } from '../container.js';
import { isGap, marksGaps, PACKING_ATTRIBUTES, packingOf, reinterpret, type Packing } from './packing.js';

// Here `values` are in real units, with NaN for gaps, and `entries` are the same as they will be stored.

const OF_A_QUANTITY = ['units', 'standard_name', 'flag_values', 'flag_meanings'];

/** Moves the estimates that would be read back as gaps to the nearest value that is not one. Counts those out of range. */
function keepValid(entries: NumericArray, values: NumberArray, packing: Packing): number {
  const { dtype, valid } = packing;
  const [min, max] = isFloat(dtype) ? valid : [Math.ceil(valid[0]), Math.floor(valid[1])];
  const [low, high] = [Math.max(min, traits[dtype].min), Math.min(max, traits[dtype].max)];
  const convert = isBigIntArray(entries) ? BigInt : Number;
  let clamped = 0;
  for (let i = 0; i < entries.length; i++) {
    const entry = Number(entries[i]);
    if (Number.isNaN(values[i]) || !isGap(entry, packing)) continue;
    let value = Math.min(Math.max(entry, low), high);
    if (value !== entry) clamped++;
    // Markers most often lie at the ends of the range, so this steps towards its middle.
    const inwards = value > low / 2 + high / 2 ? -Infinity : Infinity;
    for (let tries = packing.markers.length; tries && isGap(value, packing); tries--) {
      value = beside(value, inwards, dtype, low, high);
    }
    entries[i] = convert(value);
  }
  return clamped;
}

/** A gap that was one keeps its own marker, which may tell land from cloud. */
function markGaps(entries: NumericArray, values: NumberArray, old: NumericArray, packing: Packing): void {
  for (let i = 0; i < entries.length; i++) {
    if (!Number.isNaN(values[i])) continue;
    if (isGap(Number(old[i]), packing)) entries[i] = old[i];
    else if (typeof packing.gap === 'bigint') entries[i] = packing.gap;
  }
}

/** `actual_range` would be stale. It is in real units, unless it is given in the integers of a packed array. */
function updateRange(
  attributes: Map<string, Attribute>,
  entries: NumericArray,
  values: NumberArray,
  target: Storing,
): void {
  const old = attributes.get('actual_range');
  if (!ArrayBuffer.isView(old)) return;
  const range = finiteRange(numbersOf(entries).filter((_, i) => !Number.isNaN(values[i])));
  const isInFloats = isFloat(dtypeOf(old));
  const { slope, intercept } = (isInFloats ? target.scaling : undefined) ?? { slope: 1, intercept: 0 };
  const ends = range?.map((end) => end * slope + intercept).sort((first, second) => first - second);
  if (ends) attributes.set('actual_range', typed(dtypeOf(isInFloats ? old : entries), ends));
  else attributes.delete('actual_range');
}

/** The attributes that say how a target's entries are stored. */
export function packingAttributes({ dtype, scaling, nodata }: Storing): Map<string, Attribute> {
  const attributes = new Map<string, Attribute>();
  if (nodata !== undefined) attributes.set('_FillValue', typed(dtype, [nodata]));
  if (scaling) attributes.set('scale_factor', Float64Array.of(scaling.slope));
  if (scaling) attributes.set('add_offset', Float64Array.of(scaling.intercept));
  return attributes;
}

/** An array's new content: in its own packing if the target allows, and otherwise in the target's. */
export async function repack(tensor: Tensor<NumericArray>, target: Storing, array: GridArray): Promise<Replacement> {
  const { dtype, nodata } = target;
  const own = packingOf(array);
  const attributes = new Map(array.attributes);
  if (target.holdsMarks && own.dtype !== 'bool') for (const name of OF_A_QUANTITY) attributes.delete(name);
  const values = numbersOf(tensor.data);
  const stored = store(tensor, target).data;
  if (target.isNewType || dtype !== own.dtype || Boolean(target.scaling) !== Boolean(own.scaling)) {
    for (const name of PACKING_ATTRIBUTES) attributes.delete(name);
    for (const [name, value] of packingAttributes(target)) attributes.set(name, value);
    updateRange(attributes, stored, values, target);
    return { dtype, attributes, entries: stored };
  }

  const isNewMarker = nodata !== undefined && !Object.is(nodata, Number(own.gap));
  if (isNewMarker) {
    attributes.delete('missing_value');
    attributes.set('_FillValue', reinterpret(typed(dtype, [nodata]), dtype, array.type));
  }
  let entries = stored;
  if (marksGaps(own)) {
    if (entries === tensor.data) entries = entries.slice();
    const clamped = keepValid(entries, values, isNewMarker ? { ...own, markers: [] } : own);
    if (clamped) target.note(`${clamped} of ${values.length} values were clamped to the valid range of ${array.name}.`);
    if (!isNewMarker && hasNaN(values)) {
      markGaps(entries, values, reinterpret(await array.read(whole(array.shape)), array.type, dtype), own);
    }
  }
  updateRange(attributes, entries, values, target);
  return { dtype: array.type as DataType, attributes, entries: reinterpret(entries, dtype, array.type) };
}

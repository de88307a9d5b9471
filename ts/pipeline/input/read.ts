// From the caller's arrays to one row-major array of our own, with NaN in the gaps.
import { allocate } from '../../base/allocate.js';
import { DtnnError } from '../../base/errors.js';
import { detach } from '../../base/portable.js';
import { whole } from '../../base/regions.js';
import { show } from '../../base/rules.js';
import { entryCount, unravel, type FloatArray } from '../../base/tensor.js';
import { isArrayBuffer, typeName } from '../../base/type-name.js';
import { forEachRun, type View } from '../../base/view.js';
import type { Run } from '../run.js';
import { markWhere, type MaskView } from './mask.js';

export interface Observations {
  /** Row-major, with NaN in the gaps. It becomes the result. */
  values: FloatArray;
  shape: number[];
  observed: number;
  lowest: number;
  highest: number;
}

export interface ReadOptions {
  /** The subject of messages, such as "The tensor". */
  name: string;
  mask?: MaskView;
  missing?: number | readonly number[];
  /** 1 for each entry that becomes a gap whatever it holds. Row-major. */
  excluded?: Uint8Array;
  /** The entries, if they are in an array of our own already. */
  own?: FloatArray;
}

/** `dropped` counts the observations that were excluded. */
export async function readObservations(
  view: View,
  options: ReadOptions,
  run: Run,
): Promise<Observations & { dropped: number }> {
  const { name, mask, missing = [], excluded, own } = options;
  const { data, shape } = view;
  const type = typeName(data);
  const Values = /^(Float(16|32)|(Ui|I)nt(8|16)|Uint8Clamped)Array$/.test(type) ? Float32Array : Float64Array;
  const values = own ?? allocate(Values, entryCount(shape));
  const range = Float64Array.of(Infinity, -Infinity);
  let [observed, dropped] = [0, 0];
  const sentinels = [missing].flat().map((value) => (type === 'Float32Array' ? Math.fround(value) : value));
  const where = (position: number): string => `[${unravel(position, shape).join(', ')}]`;
  const refuse = (value: unknown, position: number): never => {
    const reason = typeof value === 'bigint' ? 'which float64 cannot hold exactly' : 'which is not a number';
    throw new DtnnError('INVALID_TENSOR', `${name} has ${show(value)} at index ${where(position)}, ${reason}.`);
  };

  // Entries of plain and 64-bit arrays are checked one by one, but only those that the mask lets through.
  const checked = Array.isArray(data) || type.startsWith('Big');
  if (mask) {
    if (!checked) await run.inSlices(values.length, (start, end) => copyNumbers(values, view, start, end));
    await markWhere(mask, 0, whole(shape), values, NaN, run);
  }
  await run.inSlices(values.length, (start, end) => {
    if (!checked && !mask && !own) copyNumbers(values, view, start, end);
    if (checked) {
      forEachRun(view, start, end, (position, count, from, step) => {
        for (const stop = position + count; position < stop; position++, from += step) {
          if (values[position] === 0)
            values[position] = toNumber(data[from], sentinels) ?? refuse(data[from], position);
        }
      });
    }
    for (const sentinel of sentinels) blank(values, start, end, sentinel);
    if (excluded) dropped += drop(values, start, end, excluded);
    observed += tally(values, start, end, range);
    if (range[0] === -Infinity || range[1] === Infinity) {
      const infinite = values.findIndex((value) => Math.abs(value) === Infinity);
      throw notFinite(name, values[infinite], where(infinite));
    }
  });
  return { values, shape, observed, dropped, lowest: range[0], highest: range[1] };
}

/** Of an array that is ours already. */
export async function observationsOf(values: FloatArray, shape: readonly number[], run: Run): Promise<Observations> {
  const range = Float64Array.of(Infinity, -Infinity);
  let observed = 0;
  await run.inSlices(values.length, (start, end) => (observed += tally(values, start, end, range)));
  return { values, shape: [...shape], observed, lowest: range[0], highest: range[1] };
}

export function notFinite(name: string, value: number, index: string): DtnnError {
  const advice = 'If it marks a gap, make it NaN or mask it.';
  return new DtnnError('NOT_FINITE', `${name} has ${value} at index ${index}. ${advice}`);
}

/** Frees the caller's buffer once it has been read, unless other data lives in it. */
export function release({ data }: View): void {
  if (!ArrayBuffer.isView(data) || !isArrayBuffer(data.buffer)) return;
  if (data.byteLength === data.buffer.byteLength) detach(data.buffer);
}

function copyNumbers(values: FloatArray, view: View, start: number, end: number): void {
  const data = view.data as FloatArray;
  forEachRun(view, start, end, (position, count, from, step) => {
    if (step === 1 && count > 64) values.set(data.subarray(from, from + count), position);
    else for (let i = 0; i < count; i++) values[position + i] = data[from + i * step];
  });
}

function toNumber(value: unknown, sentinels: readonly number[]): number | undefined {
  if (value === null) return NaN;
  if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
  if (typeof value !== 'bigint') return undefined;
  const rounded = Number(value);
  return sentinels.includes(rounded) || (Number.isFinite(rounded) && BigInt(rounded) === value) ? rounded : undefined;
}

function blank(values: FloatArray, start: number, end: number, sentinel: number): void {
  for (let i = start; i < end; i++) if (values[i] === sentinel) values[i] = NaN;
}

function drop(values: FloatArray, start: number, end: number, excluded: Uint8Array): number {
  let dropped = 0;
  for (let i = start; i < end; i++) {
    if (excluded[i] === 0 || Number.isNaN(values[i])) continue;
    values[i] = NaN;
    dropped++;
  }
  return dropped;
}

/** Widens `range` to take in the observations, and counts them. */
function tally(values: FloatArray, start: number, end: number, range: Float64Array): number {
  let observed = 0;
  for (let i = start; i < end; i++) {
    const value = values[i];
    // Gaps fall at random, so they are counted without a branch, which a test of equality has. NaN fails every comparison.
    observed += +(value >= -Infinity);
    if (value < range[0]) range[0] = value;
    if (value > range[1]) range[1] = value;
  }
  return observed;
}

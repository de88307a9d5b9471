import type { NumericArray } from '../../base/tensor.js';
import { dtypeOf, traits } from './dtypes.js';
import { malformed } from './refusals.js';

/** The "no data" value of a text header, for the entries that it describes. */
export function parseNodata(text: string | undefined, data: NumericArray): number | undefined {
  const spelling = text?.trim().toLowerCase();
  if (!spelling) return undefined;
  if (/^[+-]?nan$/.test(spelling)) return NaN;
  const value = Number(spelling.replace(/inf(inity)?$/, 'Infinity'));
  if (Number.isNaN(value)) throw malformed(`The value for "no data" is "${spelling}", not a number.`);
  // The extreme float32 is a common choice, and is often printed with too few digits to give it back.
  const extreme = Math.sign(value) * traits.float32.max;
  const rounded = dtypeOf(data) === 'float32' && Math.abs(value / extreme - 1) < 1e-5;
  return rounded && !(Number.isFinite(Math.fround(value)) && (data as Float32Array).includes(Math.fround(value)))
    ? extreme
    : value;
}

export function formatNodata(value: number): string {
  return String(value).toLowerCase().replace('infinity', 'inf');
}

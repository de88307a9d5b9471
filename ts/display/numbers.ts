// Numbers as people read them. The plain forms suit sentences and columns; the short ones suit labels and axes.
// `Intl` would do some of this, but loading its data adds to the start-up of every command.
import type { Range } from './range.js';

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** To some significant digits, with an exponent only where the number is very large or small. */
export function formatNumber(value: number, digits = 3): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) return value.toExponential(digits - 1);
  return size >= 10 ** (digits - 1) ? value.toFixed(0) : value.toPrecision(digits);
}

/** To some significant digits, without trailing zeros. Whole digits are never rounded away. */
export function shortNumber(value: number, digits = 4): string {
  if (Number.isNaN(value)) return 'n/a';
  if (!Number.isFinite(value)) return value > 0 ? '∞' : '-∞';
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e10)) return value.toExponential(digits - 1).replace(/\.?0+e/, 'e');
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

/** Enough significant digits to tell values in a range apart, such as 1e9 plus small changes. */
export function digitsFor([low, high]: Range): number {
  const ratio = Math.max(Math.abs(low), Math.abs(high)) / (high - low);
  return Number.isFinite(ratio) ? Math.min(15, 3 + Math.max(0, Math.floor(Math.log10(ratio)))) : 3;
}

/** A share as a percentage, which reads 0% or 100% only when it is exactly that. */
export function formatShare(share: number): string {
  if (share > 0 && share < 0.0005) return 'under 0.1%';
  if (share < 1 && share >= 0.9995) return 'over 99.9%';
  return `${Number((100 * share).toFixed(1))}%`;
}

export function shortShare(share: number): string {
  if (share > 0 && share < 0.001) return '<0.1%';
  if (share < 1 && share > 0.999) return '>99.9%';
  return formatShare(share);
}

/** A running clock: tenths at first, then seconds, then minutes and seconds. */
export function formatSeconds(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

/** Any length of time, in at most two units. */
export function formatDuration(seconds: number): string {
  const minutes = Math.floor(Math.round(seconds) / 60);
  if (minutes >= 60) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return formatSeconds(seconds).replace('10.0', '10');
}

/** A terminal may lack the multiplication sign, so a page asks for it. */
export function formatShape(shape: readonly number[], times: 'x' | '×' = 'x'): string {
  return shape.join(` ${times} `);
}

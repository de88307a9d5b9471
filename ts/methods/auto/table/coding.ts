// How a variable's values become the numbers that the estimators take, and come back from them.
import { clamp } from '../../../base/statistics.js';
import type { FloatArray } from '../../../base/tensor.js';
import type { Kind } from '../../../table/table.js';
import { angleOf, classesWithin, type Limits } from '../shared/codings.js';
import { roundWithin, wrapAngle } from '../shared/kinds.js';
import { unwarped, warped, WARPS, type OnScales, type Warp } from './warps.js';

/** In the order of `Transform::Kind` in `cpp/series/coding.h`. */
const TRANSFORMS = [...WARPS, 'cosine', 'sine', 'indicator'] as const;
/** Later readings may be lower than any at the fit. A log tells them apart down to this share of the least. */
const LOG_FLOOR = 0.01;

/** standard = (warped value - mean) / spread. */
export interface Standard {
  warp: Warp;
  mean: number;
  spread: number;
}

/** One column of the estimators' input. A number has one, an angle its cosine and sine, and a class its indicators. */
export type Feature = OnScales<Standard>;

export interface Coding {
  name: string;
  /** An empty variable had no reading, and is not filled. Neither it nor a constant one has features. */
  kind: Kind | 'constant' | 'empty';
  decimals: number | null;
  /** Of the good readings. */
  range: [number, number];
  /** The values that a fill does not cross, where there are such. */
  floor: number | null;
  ceiling: number | null;
  /** For a class: the values that a gap may get, rising. Of two, only the second has an indicator. */
  classes: number[];
  /** For a category: the text of each value. */
  levels?: string[];
  features: Feature[];
  /** The first feature's mean step from one reading to the next, on its plain scale. */
  step: number;
}

export function countFeatures({ kind, classes }: Pick<Coding, 'kind' | 'classes'>): number {
  if (kind === 'class') return classes.length === 2 ? 1 : classes.length;
  return kind === 'angle' ? 2 : +(kind !== 'constant' && kind !== 'empty');
}

/** Whether it is one number on a line. */
export function isNumeric({ kind, features }: Coding): boolean {
  return features.length === 1 && kind !== 'class';
}

/** The kind and the argument of a feature's transform, as `cpp/series/coding.h` takes them. */
export function transformOf({ kind, classes, range }: Coding, feature: number, warp: Warp): [number, number] {
  if (kind === 'class') return [TRANSFORMS.indexOf('indicator'), classes[classes.length === 2 ? 1 : feature]];
  if (kind === 'angle') return [TRANSFORMS.indexOf(feature === 0 ? 'cosine' : 'sine'), 0];
  return warpTransform(warp, range[0]);
}

export function warpTransform(warp: Warp, lowest: number): [number, number] {
  return [TRANSFORMS.indexOf(warp), warp === 'log' ? Math.max(LOG_FLOOR * lowest, Number.MIN_VALUE) : 0];
}

export function standardOf({ warp, mean, spread }: Standard, value: number): number {
  return (warped(warp, value) - mean) / spread;
}

export function restore({ warp, mean, spread }: Standard, standard: number): number {
  return unwarped(warp, mean + spread * standard);
}

/** The chance of the nth class, from the estimates of the indicators. The chances may not quite sum to 1. */
export function chanceOf(features: ArrayLike<number>, nth: number): number {
  return clamp(features.length > 1 ? features[nth] : nth === 1 ? features[0] : 1 - features[0], 0, 1);
}

/** From estimates of the features, in their own units, to the value that they stand for. */
export type Decoder = (features: ArrayLike<number>) => number;

export function decoderOf(coding: Coding, bounds: Limits): Decoder {
  const { kind, range, decimals, floor, ceiling, classes } = coding;
  const limits = limitsFor(coding, bounds);
  if (kind === 'class') {
    const allowed = classesWithin(classes, limits, `'${coding.name}'`).map((code) => classes.indexOf(code));
    return (features) => {
      const score = (nth: number): number => (features.length > 1 ? features[nth] : chanceOf(features, nth));
      return classes[allowed.reduce((best, nth) => (score(nth) > score(best) ? nth : best))];
    };
  }
  if (kind === 'angle') return (features) => angleOf(features[0], features[1], range[0], decimals, limits);
  if (coding.features.length === 0) return () => clamp(range[0], ...limits);
  const ends: Limits = [clamp(floor ?? -Infinity, ...limits), clamp(ceiling ?? Infinity, ...limits)];
  return (features) => roundWithin(features[0], decimals, ends);
}

/** The caller's bounds are of numbers, and a category's codes are none. */
export function limitsFor({ levels }: Coding, bounds: Limits): Limits {
  return levels ? [-Infinity, Infinity] : bounds;
}

/** How far a value is from the truth: round the circle for an angle, and 0 or 1 for a class. */
export function missOf({ kind }: Coding, value: number, truth: number): number {
  if (kind === 'class') return +(value !== truth);
  return kind === 'angle' ? wrapAngle(value - truth, -180) : value - truth;
}

/**
 * Keeps a running total's estimates between the readings around them, and from falling. A reset is left alone. All
 * three arrays are of one segment; `readings` has NaN in the gaps.
 */
export function keepRising(values: FloatArray, readings: FloatArray, filled: Uint8Array): void {
  for (let first = 0; first < values.length; first++) {
    if (!Number.isNaN(readings[first])) continue;
    let end = first;
    while (Number.isNaN(readings[end])) end++;
    const [before, after] = [
      first > 0 ? readings[first - 1] : -Infinity,
      end < values.length ? readings[end] : Infinity,
    ];
    for (let row = first, least = before; row < end && before <= after; row++) {
      if (filled[row]) values[row] = least = clamp(values[row], least, after);
    }
    first = end;
  }
}

// Angles, classes and counts as numbers that an estimator can take, and the way back.
import { DtnnError } from '../../../base/errors.js';
import { roundWithin, wrapAngle } from './kinds.js';

export const DEGREE = Math.PI / 180;

export type Limits = readonly [low: number, high: number];

/** A function of a reading, which is estimated in the reading's place. */
export type Encoder = (value: number) => number;

/** An angle is its cosine and its sine, so that 359 lies beside 1. */
export const ANGLE_ENCODERS: readonly Encoder[] = [
  (degrees) => Math.cos(degrees * DEGREE),
  (degrees) => Math.sin(degrees * DEGREE),
];

/** `lowest` is the least reading, which tells the turn that the readings use. */
export function angleOf(cosine: number, sine: number, lowest: number, decimals: number | null, limits: Limits): number {
  const degrees = roundWithin(Math.atan2(sine, cosine) / DEGREE, decimals, [-180, 180]);
  return roundWithin(wrapAngle(degrees, lowest), decimals, limits);
}

/** A class is 1 where it is observed and 0 elsewhere, so that its estimate is its chance. */
export function indicatorOf(code: number): Encoder {
  return (value) => +(value === code);
}

/** The classes that a gap may get: clamping one into the bounds would make up another. `subject` is whose they are. */
export function classesWithin(classes: readonly number[], [low, high]: Limits, subject: string): number[] {
  const allowed = classes.filter((code) => code >= low && code <= high);
  if (allowed.length > 0) return allowed;
  throw new DtnnError('INVALID_OPTION', `No class of ${subject} lies within \`bounds\`.`);
}

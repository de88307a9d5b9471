import type { ResolvedAxes } from './axes.js';
import type { Observations } from './input/read.js';
import type { Scale } from './input/scale.js';
import type { CommonOptions, OutlierMode } from './options.js';

/** The tensor that a problem was cut from. */
export interface Whole {
  shape: readonly number[];
  /** Problems that have the same object here are alike, so a method may use for all what it learned on the first. */
  calibration?: object;
}

/** A checked tensor, as every method gets it. */
export interface Problem extends Observations, ResolvedAxes {
  scale: Scale;
  /** The lowest and highest value that a filled entry may take. */
  limits: readonly [number, number];
  /** 1 for each gap that is to stay empty, laid out as the values. A method may put anything there. */
  excluded?: Uint8Array;
  /** The number of observations that were excluded, and so are gaps now. */
  dropped?: number;
  /** The axes that were taken for time, if any gaps were excluded by it. */
  timeAxes?: number[];
  /** The probability that an interval is to hold the truth. Absent if none is asked for. */
  level?: number;
  /** The number of realistic versions to make, or 0 for the expected values. */
  draws: number;
  outliers: OutlierMode;
  whole?: Whole;
  seed: number;
  onPreview: CommonOptions['onPreview'];
}

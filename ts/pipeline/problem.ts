import type { FloatArray } from '../base/tensor.js';
import type { ResolvedAxes } from './axes.js';
import type { Observations } from './input/read.js';
import type { Scale } from './input/scale.js';
import type { CommonOptions, OutlierMode } from './options.js';

/** A checked tensor, as every method gets it. */
export interface Problem extends Observations, ResolvedAxes {
  /** The number of gaps that are to be filled. */
  wanted: number;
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
  /** In a window of a stream: the values as the window before has drawn them, with NaN where it has not. */
  earlier?: FloatArray;
  outliers: OutlierMode;
  /** The shape of the tensor that it was cut from, if it was. */
  whole?: readonly number[];
  seed: number;
  onPreview: CommonOptions['onPreview'];
}

import type { NumericArray, Tensor } from '../base/tensor.js';
import { Comparison, Mean, type ScoreOptions } from './comparison.js';

/** Weights along one axis, summing to 1. A window is their outer product. */
type Taps = Float64Array;

const GAUSSIAN_TAPS = normalised(
  Float64Array.from({ length: 11 }, (_, tap) => Math.exp(-0.5 * ((tap - 5) / 1.5) ** 2)),
);
const UNIFORM_TAPS = normalised(new Float64Array(8).fill(1));

/** A variance below this share of the second moment is the rounding error of a flat window. */
const FLAT = 1e-14;

/**
 * Structural similarity (Wang, Bovik, Sheikh and Simoncelli, 2004): the mean over frontal slices, with an 11 x 11
 * Gaussian window of sigma 1.5 and population covariances. NaN where slices are smaller than the window.
 */
export function ssim(truth: Tensor<NumericArray>, estimate: Tensor<NumericArray>, options?: ScoreOptions): number {
  const pair = new Comparison(truth, estimate, options);
  const peak = pair.peak();
  return meanSimilarity(pair, GAUSSIAN_TAPS, (0.01 * peak) ** 2, (0.03 * peak) ** 2);
}

/**
 * Universal image quality index (Wang and Bovik, 2002): the mean over frontal slices, with a uniform 8 x 8 window.
 * A factor that is 0 / 0, where both windows are flat or both have mean zero, counts as 1. NaN where slices are
 * smaller than the window.
 */
export function uiqi(
  truth: Tensor<NumericArray>,
  estimate: Tensor<NumericArray>,
  options?: Pick<ScoreOptions, 'mask'>,
): number {
  return meanSimilarity(new Comparison(truth, estimate, options), UNIFORM_TAPS, 0, 0);
}

/**
 * The mean of luminance times structure, over the windows that lie inside a slice, are centred on a scored entry and
 * hold no unknown truth. The two floors are SSIM's C1 and C2; UIQI is the same index without them.
 */
function meanSimilarity(pair: Comparison, taps: Taps, luminanceFloor: number, structureFloor: number): number {
  const { height, width, slices } = pair;
  const centre = taps.length >> 1;
  const moments = Array.from({ length: 5 }, () => new Float64Array(height * width));
  const [x, y, xx, yy, xy] = moments;
  const overSlices = new Mean();
  for (let slice = 0; slice < slices; slice++) {
    const origin = loadMoments(pair, slice, moments);
    for (const plane of moments) averageWindows(plane, width, taps);
    const overWindows = new Mean();
    for (let row = 0; row + taps.length <= height; row++) {
      for (let column = 0; column + taps.length <= width; column++) {
        const at = row * width + column;
        if (Number.isNaN(x[at]) || !pair.isScored((at + centre * width + centre) * slices + slice)) continue;
        const [meanX, meanY] = [x[at] + origin, y[at] + origin];
        const squares = xx[at] + yy[at];
        const energy = meanX ** 2 + meanY ** 2 + luminanceFloor;
        const spread = squares - x[at] ** 2 - y[at] ** 2 + structureFloor;
        const luminance = energy > FLAT ** 2 * squares ? (2 * meanX * meanY + luminanceFloor) / energy : 1;
        const structure = spread > FLAT * squares ? (2 * (xy[at] - x[at] * y[at]) + structureFloor) / spread : 1;
        overWindows.add(luminance * structure);
      }
    }
    if (overWindows.count > 0) overSlices.add(overWindows.value);
  }
  return overSlices.value;
}

/** Fills the planes from one slice, less its first known value, so that a large offset cannot swamp the variances. */
function loadMoments(pair: Comparison, slice: number, [x, y, xx, yy, xy]: Float64Array[]): number {
  let origin = NaN;
  for (let at = 0; at < x.length; at++) {
    const position = at * pair.slices + slice;
    if (Number.isNaN(origin)) origin = pair.truth[position];
    x[at] = pair.truth[position] - origin;
    y[at] = pair.estimate[position] - origin;
    xx[at] = x[at] * x[at];
    yy[at] = y[at] * y[at];
    xy[at] = x[at] * y[at];
  }
  return origin;
}

/**
 * Replaces each entry by the weighted mean of the window whose top left corner it is. A pass reads only ahead of
 * where it writes, so it works in place. Entries whose window leaves the plane end up meaningless.
 */
function averageWindows(plane: Float64Array, width: number, taps: Taps): void {
  for (const step of [1, width]) {
    const end = plane.length - (taps.length - 1) * step;
    for (let at = 0; at < end; at++) {
      let sum = 0;
      for (let tap = 0; tap < taps.length; tap++) sum += taps[tap] * plane[at + tap * step];
      plane[at] = sum;
    }
  }
}

function normalised(weights: Float64Array): Taps {
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

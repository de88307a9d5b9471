import type { NumericArray, Tensor } from 'dtnn';
import { psnr, rmse, ssim } from 'dtnn/metrics';
import { DAMAGED, isHidden } from '../data/gaps.js';

export interface Scores {
  /** Over the hidden entries, so that it compares with the report's estimate. */
  rmse: number;
  /** The same, had each been given the mean of the readings. */
  plainRmse: number;
  /** Means over slices, of all entries whose truth is known, as in the paper. */
  psnr: number;
  ssim: number;
}

/** Damage is no truth, and what was left empty has no error. */
export function scoresOf(known: NumericArray, estimate: Tensor, causes: Uint8Array, peak?: number): Scores {
  const data = estimate.data.map((value, at) =>
    causes[at] & DAMAGED || Number.isNaN(value) ? NaN : Number(known[at]),
  );
  const truth = { data, shape: estimate.shape };
  const mask = causes.map((cause) => Number(!isHidden(cause)));
  let [sum, count] = [0, 0];
  for (let at = 0; at < causes.length; at++) if (causes[at] === 0) [sum, count] = [sum + Number(known[at]), count + 1];
  const means = { data: data.map(() => sum / count), shape: estimate.shape };
  return {
    rmse: rmse(truth, estimate, { mask }),
    plainRmse: rmse(truth, means, { mask }),
    psnr: psnr(truth, estimate, { peak }),
    ssim: ssim(truth, estimate, { peak }),
  };
}

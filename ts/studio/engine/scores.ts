import type { NumericArray, Tensor } from 'dtnn';
import { psnr, rmse, ssim } from 'dtnn/metrics';
import { isRemoved } from '../data/gaps.js';

export interface Scores {
  /** Over the removed entries, so that it compares with the report's estimate. */
  rmse: number;
  /** Means over slices, of all entries whose truth is known, as in the paper. */
  psnr: number;
  ssim: number;
}

export function scoresOf(truth: Tensor<NumericArray>, estimate: Tensor, causes: Uint8Array, peak?: number): Scores {
  const mask = causes.map((cause) => Number(!isRemoved(cause)));
  return {
    rmse: rmse(truth, estimate, { mask }),
    psnr: psnr(truth, estimate, { peak }),
    ssim: ssim(truth, estimate, { peak }),
  };
}

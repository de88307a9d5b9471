// What the two scripts of this folder share: their data, and one scored run.
import { readFileSync } from 'node:fs';
// By path, since tsx would resolve the package's name to its sources.
import { complete } from '../../../dist/index.js';
import { read } from '../../../dist/io.js';
import { createMask, psnr, ssim, uiqi } from '../../../dist/metrics.js';
import { sampleVideo } from '../../../ts/samples/index.js';

export { complete };

/** The three-way tensor in a file, or else a generated video of this shape. */
export async function loadTruth(path, shape) {
  if (path === undefined) return sampleVideo({ shape });
  const truth = await read({ name: path, bytes: readFileSync(path) });
  if (truth.shape.length !== 3 || truth.data.some(Number.isNaN)) {
    throw new Error(`${path} must hold a tensor of three axes without gaps.`);
  }
  return truth;
}

export const rounded = (value, digits) => Number(value.toFixed(digits));

export const percent = (rate) => `${Math.round(100 * rate)}%`;

/** Completes the truth from a random share of it. The time is that of all threads together. */
export async function trial(truth, rate, options) {
  const mask = createMask(truth.shape, { rate });
  const before = process.cpuUsage();
  const result = await complete(truth, { ...options, mask });
  const { user, system } = process.cpuUsage(before);
  const row = {
    PSNR: rounded(psnr(truth, result), 2),
    SSIM: rounded(ssim(truth, result), 3),
    UIQI: rounded(uiqi(truth, result), 3),
    iterations: result.report.iterations,
    'CPU s': rounded((user + system) / 1e6, 1),
  };
  return { result, row };
}

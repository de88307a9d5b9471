import type { Interval, NumericArray, Tensor } from 'dtnn';
import type { Dataset } from 'dtnn/io';
import { mape, psnr, rmse, sam, ssim, uiqi, type ScoreOptions } from 'dtnn/metrics';
import { formatNumber } from '../../display/numbers.js';

interface Metric {
  title: string;
  score: (truth: Tensor<NumericArray>, estimate: Tensor<NumericArray>, options: ScoreOptions) => number;
  best: 'highest' | 'lowest';
  format: (value: number) => string;
}

export const METRICS = {
  psnr: { title: 'PSNR', score: psnr, best: 'highest', format: (value) => value.toFixed(2) },
  ssim: { title: 'SSIM', score: ssim, best: 'highest', format: (value) => value.toFixed(3) },
  uiqi: { title: 'UIQI', score: uiqi, best: 'highest', format: (value) => value.toFixed(3) },
  sam: { title: 'SAM', score: sam, best: 'lowest', format: (value) => value.toFixed(4) },
  rmse: { title: 'RMSE', score: rmse, best: 'lowest', format: (value) => formatNumber(value, 4) },
  mape: { title: 'MAPE', score: mape, best: 'lowest', format: (value) => `${value.toFixed(2)}%` },
} satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;
export const METRIC_NAMES = Object.keys(METRICS) as MetricName[];

export type Scores = Partial<Record<MetricName, number>>;

/** Gaps turn 8-bit data into floats, which hides its range from the metrics. NIfTI may scale it to any other. */
export function peakOf({ dtype, format }: Dataset): number | undefined {
  return dtype === 'uint8' && format !== 'nifti' ? 255 : undefined;
}

/** The share of the known entries that the mask hides whose truth lies within the interval. */
export function coverageOf({ lower, upper }: Interval, truth: Tensor<NumericArray>, mask: Tensor<Uint8Array>): number {
  let [hidden, held] = [0, 0];
  for (let i = 0; i < truth.data.length; i++) {
    const value = Number(truth.data[i]);
    if (mask.data[i] || Number.isNaN(value)) continue;
    hidden++;
    held += Number(lower.data[i] <= value && value <= upper.data[i]);
  }
  return held / hidden;
}

/** The mean over the seeds, and with several their sample standard deviation. One that is absent makes both NaN. */
export function meanAndSpread(values: readonly (number | undefined)[]): { mean: number; spread?: number } {
  const sum = (term: (value: number) => number): number => values.reduce<number>((all, x = NaN) => all + term(x), 0);
  const mean = sum((value) => value) / values.length;
  return values.length > 1 ? { mean, spread: Math.sqrt(sum((x) => (x - mean) ** 2) / (values.length - 1)) } : { mean };
}

export function formatScore(metric: MetricName, value = NaN): string {
  if (Number.isNaN(value)) return '-';
  return value === Infinity ? 'inf' : METRICS[metric].format(value);
}

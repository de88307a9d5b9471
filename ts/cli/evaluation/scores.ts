import type { Interval, NumericArray, Tensor } from 'dtnn';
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

export function formatScore(metric: MetricName, value = NaN): string {
  if (Number.isNaN(value)) return '-';
  return value === Infinity ? 'inf' : METRICS[metric].format(value);
}

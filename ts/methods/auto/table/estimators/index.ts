// Every estimator of tables. Their tasks are in `cpp/boundary`: series.cpp, trees.cpp, groups.cpp and stations.cpp.
import { autoregression } from './autoregression.js';
import { conditional } from './conditional.js';
import type { TableEstimator } from './estimator.js';
import { FOLDED_ESTIMATORS } from './folded.js';
import { linear, mean, spline } from './interpolation.js';
import { kriging } from './kriging.js';
import { mixedModel } from './mixed-model.js';
import { nearestRows } from './nearest-rows.js';
import { acrossRows, alongRows } from './transposed.js';
import { trees } from './trees.js';

export const TABLE_ESTIMATORS: readonly TableEstimator[] = [
  mean,
  linear,
  spline,
  conditional('even'),
  conditional('plain'),
  nearestRows,
  acrossRows,
  alongRows,

  trees,
  mixedModel,
  kriging,
  autoregression(true, 'even'),
  autoregression(true, 'plain'),
  autoregression(false, 'even'),
  autoregression(false, 'plain'),
  ...FOLDED_ESTIMATORS,
];

export function estimatorCalled(id: string): TableEstimator | undefined {
  return TABLE_ESTIMATORS.find((estimator) => estimator.id === id);
}

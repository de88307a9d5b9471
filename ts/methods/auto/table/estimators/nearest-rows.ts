// Rows that are alike in the related columns are alike in this one. It takes them from the table that it fills.
import { isSmall, type TableEstimator } from './estimator.js';

export const nearestRows: TableEstimator = {
  id: 'nearestRows',
  name: 'nearestRows',
  scale: 'even',
  cost: 3,
  applies: (scene) => scene.columnCount > 1 && (isSmall(scene) || (!scene.sheet.ordered && scene.effort !== 'fast')),
  prior: ({ sheet }) => (sheet.ordered ? 0 : 0.2),
  fill: 'tableFillNearest',
};

// Rows that are alike in the related columns are alike in this one. It takes them from the table that it fills.
import { isFlat, isSmall, type TableEstimator } from './estimator.js';
import { trees } from './trees.js';

export const nearestRows: TableEstimator = {
  id: 'nearestRows',
  name: 'nearestRows',
  scale: 'even',
  cost: 3,
  // Trees do the same better.
  applies: (scene) => scene.columnCount > 1 && !isFlat(scene) && isSmall(scene) && !trees.applies(scene),
  prior: ({ sheet }) => (sheet.ordered ? 0 : 0.2),
  fill: 'tableFillNearest',
};

// Estimators of the tensor of steps x cycles x columns. They recover a column's lost cycle from its other cycles and
// from the other columns at once, so they learn from the very table that they fill.
import { byEffort } from '../../budget.js';
import { curved } from '../../grid/estimators/curved.js';
import { dtnn } from '../../grid/estimators/dtnn.js';
import type { Estimator } from '../../grid/estimators/estimator.js';
import { lowRank } from '../../grid/estimators/low-rank.js';
import { costOf } from '../../grid/solve/plan.js';
import type { TableScene } from '../scene.js';
import { hasOutages, type TableEstimator } from './estimator.js';
import { fillByTiles, type TileTask } from './tiles.js';

/** Up to this many entries, a folded table gets them even if its gaps are short. */
const MODEST = 250_000;
/** A longer cycle makes the unfoldings too large. */
const LONGEST_FOLD = 336;

const isModest = (scene: TableScene): boolean => scene.entries <= byEffort(scene, 0, MODEST, 10 * MODEST);

/** Whether there are enough cycles of enough columns. */
function folds({ fold, sheet, columnCount, effort }: TableScene): boolean {
  if (effort === 'fast' || fold === null || sheet.starts.length > 2) return false;
  return fold >= 4 && fold <= LONGEST_FOLD && sheet.rowCount >= 4 * fold && columnCount >= 8;
}

const FOLDED = { isCyclic: true, scale: 'plain', settings: ({ fold }: TableScene) => ({ fold: fold ?? 1 }) } as const;

function inTiles(estimator: Estimator, tubes: TileTask['tubes'], applies: TableEstimator['applies']): TableEstimator {
  return {
    ...FOLDED,
    id: estimator.name,
    name: estimator.name,
    cost: 1.5 * costOf([estimator]),
    applies: (scene) => folds(scene) && applies(scene),
    fill: ({ data, shape }, { fold }, { effort, seed }, run) =>
      fillByTiles({ estimator, tubes }, data, shape[0], { fold: fold[0], effort, seed }, run),
  };
}

export const FOLDED_ESTIMATORS: readonly TableEstimator[] = [
  {
    ...FOLDED,
    id: 'lrtcTnn',
    name: 'lrtcTnn',
    cost: 4,
    applies: (scene) => folds(scene) && (hasOutages(scene) || isModest(scene)),
    prior: (scene) => (hasOutages(scene) ? 1 : 0),
    fill: 'tableFillLowRank',
    reach: ({ fold }) => ({ rows: 96 * fold[0], margin: 7 * fold[0] }),
  },
  inTiles(lowRank, 'columns', hasOutages),
  inTiles(dtnn, 'columns', hasOutages),
  // Sensors along a road are like their neighbours in the table.
  inTiles(curved, 'steps', isModest),
];

// Every estimator of tables. Their tasks are in `cpp/boundary/series.cpp`.
import { sum } from '../../../base/statistics.js';
import type { Job } from '../../../core/job.js';
import { curved } from '../grid/estimators/curved.js';
import { dtnn } from '../grid/estimators/dtnn.js';
import { byEffort, type Estimator } from '../grid/estimators/estimator.js';
import { lowRank } from '../grid/estimators/low-rank.js';
import { costOf } from '../grid/solve/plan.js';
import type { TableScene } from './scene.js';
import { entriesOf } from './sheet.js';
import { isOutage } from './situations.js';
import type { TileTask } from './tiles.js';
import type { Warps } from './warps.js';

export interface TableEstimator {
  /** As the report gives it. Variants of one model share their name. */
  name: string;
  /** A task that gets `data`, `shape`, `times`, `seed` and the settings, and writes `estimate`; or a grid's estimator. */
  task: string | TileTask;
  scale: keyof Warps;
  /** Whether it uses the periods. */
  isCyclic?: boolean;
  /** About the microseconds of one core that it takes for each entry. */
  cost: number;
  applies: (scene: TableScene) => boolean;
  settings?: (scene: TableScene) => Job['inputs'];
  /** The most rows of one job, and those that it reads beyond them at each end. By default it sees all. */
  reach?: (scene: TableScene) => { rows: number; margin: number };
}

/** Up to this many entries, time is too short to save on variants. */
const SMALL = 24_000;
/** Up to this many, a folded table gets the models of a tensor even if its gaps are short. */
const MODEST = 250_000;
/** A longer cycle makes the unfoldings of a folded table too large. */
const LONGEST_FOLD = 336;
const OUTAGE_SHARE = 0.3;
const LONG_REACH = { rows: 1 << 17, margin: 1 << 12 };

const isWarped = ({ columns }: TableScene): boolean => columns.some(({ plain, even }) => plain !== even);
const isSmall = (scene: TableScene): boolean => entriesOf(scene) <= byEffort(scene, 0, SMALL, 10 * SMALL);
const isModest = (scene: TableScene): boolean => entriesOf(scene) <= byEffort(scene, 0, MODEST, 10 * MODEST);

/** Whether much of what is missing lies too deep in one column's gap for its own past and future to tell. */
export function hasOutages({ counts }: TableScene): boolean {
  return sum(counts.flatMap((own) => own.filter((_, s) => isOutage(s)))) > OUTAGE_SHARE * sum(counts.flat());
}

/** Whether there are enough cycles of enough columns to take the table as a tensor of steps x cycles x columns. */
function folds({ fold = Infinity, rows, columns, effort }: TableScene): boolean {
  return effort !== 'fast' && fold >= 4 && fold <= LONGEST_FOLD && rows.length >= 4 * fold && columns.length >= 8;
}

function autoregression(seasonal: boolean, scale: keyof Warps): TableEstimator {
  return {
    name: seasonal ? 'seasonal' : 'autoregression',
    task: 'tableAutoregression',
    isCyclic: seasonal,
    scale,
    cost: 3,
    applies(scene) {
      const isPeriodic = scene.periods.length > 0;
      if (!scene.ordered || scene.rows.length < 8 || (seasonal && !isPeriodic)) return false;
      // The first choice has all that the table offers, and the second has none of it.
      if (scale === 'even') return seasonal === isPeriodic || (isWarped(scene) && isSmall(scene));
      if (seasonal) return isWarped(scene) && isSmall(scene);
      return scene.effort !== 'fast' && (isPeriodic || isWarped(scene));
    },
    settings: (scene) => ({
      periods: seasonal ? scene.periods : undefined,
      partners: byEffort(scene, 6, 12, 20),
      refits: byEffort(scene, 1, 3, 5),
    }),
    reach: () => LONG_REACH,
  };
}

function conditional(scale: keyof Warps): TableEstimator {
  return {
    name: 'conditional',
    task: 'tableConditional',
    scale,
    cost: 2,
    applies: (scene) =>
      scene.columns.length > 1 &&
      (!scene.ordered || isSmall(scene) || (scale === 'even' && hasOutages(scene) && scene.effort !== 'fast')) &&
      (scale === 'even' || isWarped(scene)),
    reach: () => ({ ...LONG_REACH, margin: 0 }),
  };
}

function inTiles(estimator: Estimator, tubes: TileTask['tubes'], applies: TableEstimator['applies']): TableEstimator {
  const [name, cost] = [estimator.name, 1.5 * costOf([estimator])];
  return {
    name,
    task: { estimator, tubes },
    isCyclic: true,
    scale: 'plain',
    cost,
    applies: (scene) => folds(scene) && applies(scene),
  };
}

export const TABLE_ESTIMATORS: readonly TableEstimator[] = [
  { name: 'mean', task: 'tableMean', scale: 'plain', cost: 0, applies: () => true },
  { name: 'linear', task: 'tableLinear', scale: 'plain', cost: 0, applies: ({ ordered }) => ordered },
  { name: 'spline', task: 'tableSpline', scale: 'plain', cost: 0.1, applies: ({ ordered }) => ordered },
  conditional('even'),
  conditional('plain'),
  {
    name: 'nearestRows',
    task: 'tableNearest',
    scale: 'even',
    cost: 3,
    applies: (scene) => scene.columns.length > 1 && (isSmall(scene) || (!scene.ordered && scene.effort !== 'fast')),
    reach: () => ({ ...LONG_REACH, margin: 0 }),
  },
  autoregression(true, 'even'),
  autoregression(true, 'plain'),
  autoregression(false, 'even'),
  autoregression(false, 'plain'),
  {
    name: 'lrtcTnn',
    task: 'tableLowRank',
    isCyclic: true,
    scale: 'plain',
    cost: 4,
    applies: (scene) => folds(scene) && (hasOutages(scene) || isModest(scene)),
    settings: ({ fold }) => ({ fold }),
    reach: ({ fold = 1 }) => ({ rows: 96 * fold, margin: 7 * fold }),
  },
  inTiles(lowRank, 'columns', hasOutages),
  inTiles(dtnn, 'columns', hasOutages),
  // Sensors along a road are like their neighbours in the table.
  inTiles(curved, 'steps', isModest),
];

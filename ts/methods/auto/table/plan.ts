// Which estimators are tried, how often and on which rows. What validation may cost follows the number of gaps.
import { clamp, quantile, sum } from '../../../base/statistics.js';
import type { Decision } from '../../../pipeline/result.js';
import { byEffort } from '../budget.js';
import { hasOutages, type TableEstimator } from './estimators/estimator.js';
import { TABLE_ESTIMATORS } from './estimators/index.js';
import { USUAL_SHAPES } from './hide-usual.js';
import { MOST_ROWS, type TableScene } from './scene.js';
import { excerptOf, READ, WANTED, type Sheet } from './sheet.js';
import { isNetwork, spellsOf, trialsForStations } from './stations.js';

/**
 * The microseconds that validation may cost: the least, and the most, which it reaches at this many gaps. It grows as
 * their cube, since more gaps both gain more from better weights and hide more readings to tell them by. Outages,
 * whose gaps err together, get more.
 */
const BUDGET = { least: 7300, most: 1_500_000, gaps: 450, forOutages: 3 };
const MAX_TRIALS = 12;
/** Rows without order err independently, so that trials of this many entries in all hide enough of their readings. */
const AMPLE_ENTRIES = 24_000;
/** With fewer gaps than this, and too small a budget for this many trials, chance would choose among the estimators. */
const TO_CHOOSE = { gaps: 400, trials: 3 };
/** A large table is tried on about this many entries, but on at least this many rows. */
const SAMPLE = { entries: 400_000, rows: 1 << 14 };
/** The trials that hide whole stations have about this many entries in all. */
const ENTRIES_FOR_STATIONS = 120_000;

export interface ValidationPlan {
  estimators: TableEstimator[];
  trials: number;
  /** The rows on which the trials run, and those on which the estimators are then fitted. */
  tried: Sheet;
  fitted: Sheet;
  /** Whether the estimators are those of the built-in plan, nearly all of which will get some weight. */
  isBuiltIn: boolean;
  decisions: Decision[];
}

export function planValidation(scene: TableScene): ValidationPlan {
  const { sheet, reusable, gapCount, effort } = scene;
  const fitted = sampleOf(scene, MOST_ROWS);
  const rows = Math.max(Math.ceil(SAMPLE.entries / scene.columnCount), SAMPLE.rows);
  const folds = trialsForStations(scene);
  const tried =
    folds > 0
      ? sampleOf(scene, (byEffort(scene, 0.25, 1, 4) * ENTRIES_FOR_STATIONS) / folds / scene.columnCount)
      : effort === 'best' || rows >= MOST_ROWS
        ? fitted
        : sampleOf(scene, rows);
  const share = reusable || effort === 'best' ? 1 : Math.min(gapCount / BUDGET.gaps, 1) ** 3;
  const budget =
    byEffort(scene, 0.25, 1, 4) * (hasOutages(scene) ? BUDGET.forOutages : 1) * (BUDGET.least + share * BUDGET.most);
  const trialsOf = (tested: readonly TableEstimator[]): number =>
    Math.round(budget / (scene.entries * sum(tested.map(({ cost }) => cost)) + 1));

  const suited = gapCount > 0 ? TABLE_ESTIMATORS.filter(({ applies }) => applies(scene)) : [];
  const all = suited.filter(({ faultOf }) => !reusable || faultOf);
  const isBuiltIn = !reusable && gapCount < TO_CHOOSE.gaps && trialsOf(all) < TO_CHOOSE.trials;
  const estimators = isBuiltIn ? all.filter(({ prior }) => prior?.(scene)) : all;
  const ample = sheet.ordered ? Infinity : Math.ceil((byEffort(scene, 0.25, 1, 8) * AMPLE_ENTRIES) / scene.entries);
  const trials = clamp(Math.min(trialsOf(estimators), ample), Math.max(reusable ? USUAL_SHAPES : 1, folds), MAX_TRIALS);

  const where = tried === sheet ? '' : `, on ${tried.rowCount} of the rows`;
  const count = `${trials} ${trials === 1 ? 'trial' : 'trials'}${where}`;
  const decisions: Decision[] = [
    isBuiltIn
      ? {
          choice: `The built-in estimators, checked in ${count}`,
          reason: 'So few gaps are not worth the trials that it takes to choose among all.',
        }
      : {
          choice: `Estimators weighed in ${count}`,
          reason: `Readings were hidden in the shapes of ${reusable ? 'the usual kinds of gap' : 'the real gaps'}.`,
        },
  ];
  if (folds > 0)
    decisions.push({
      choice: 'Whole stations were hidden in turn',
      reason: 'That tells the error at one that has no reading.',
    });
  const unsaved = suited.filter((estimator) => !all.includes(estimator)).map(({ name }) => name);
  if (unsaved.length > 0) {
    const reason = 'They learn from the very table that they fill, and a model learns nothing more.';
    decisions.push({ choice: `Not in the model: ${unsaved.join(', ')}`, reason });
  }
  return { estimators, trials, tried, fitted, isBuiltIn, decisions: gapCount > 0 ? decisions : [] };
}

/**
 * About this many rows. Those of a series lie around the middle one of its gaps, or for later data at its end. It is
 * the whole sheet if that is little more, or if a variable would have no reading in it.
 */
function sampleOf({ sheet, fold, reusable }: TableScene, count: number): Sheet {
  const { rowCount, variables, ordered, isGrouped } = sheet;
  if (rowCount < 1.5 * count) return sheet;
  const centres = (reusable ? [] : variables).flatMap(({ states }) => {
    const rows: number[] = [];
    for (let row = states.indexOf(WANTED); row >= 0; row = states.indexOf(WANTED, row + 1)) rows.push(row);
    return rows.slice(rows.length >> 1, (rows.length >> 1) + 1);
  });
  const start = clamp((centres.length > 0 ? quantile(centres, 0.5) : rowCount) - (count >> 1), 0, rowCount - count);
  const sample = isNetwork(sheet)
    ? spellsOf(sheet, count)
    : ordered || isGrouped
      ? excerptOf(sheet, start - (start % (fold ?? 1)), count, 1)
      : excerptOf(sheet, 0, count, rowCount / count);
  return sample.variables.every(({ states, features }) => features.length === 0 || states.includes(READ))
    ? sample
    : sheet;
}

// Each column follows its own last rows and those of the columns most like it, around a mean profile for each period.
import { sum } from '../../../../base/statistics.js';
import { byEffort } from '../../budget.js';
import { MAX_PERIODS } from '../clock.js';
import type { TableScene } from '../scene.js';
import { faultOfLengths, hasPast, isSmall, isWarped, type Parameters, type TableEstimator } from './estimator.js';

/** Each refit imputes the gaps anew. Below this share of gaps, the first imputation is as good as any. */
const FEW_GAPS = 0.1;
/** As in `cpp/series/autoregression.h`, and one more for the step across it. */
const LONGEST_LAG = 2101;

export function autoregression(seasonal: boolean, scale: TableEstimator['scale']): TableEstimator {
  const name = seasonal ? 'seasonal' : 'autoregression';
  /** It has all that the table offers. */
  const isFirstChoice = ({ periods }: TableScene): boolean => scale === 'even' && seasonal === periods.length > 0;
  /** It has neither periods nor warps. The others have one of the two. */
  const isSecondChoice = !seasonal && scale === 'plain';
  return {
    id: `${name}.${scale}`,
    name,
    isCyclic: seasonal,
    scale,
    cost: seasonal ? 4 : 3,
    applies(scene) {
      const isPeriodic = scene.periods.length > 0;
      if (!hasPast(scene) || (seasonal && !isPeriodic)) return false;
      if (isFirstChoice(scene)) return true;
      if (isSecondChoice) return scene.effort !== 'fast' && (isPeriodic || isWarped(scene));
      return isWarped(scene) && isSmall(scene);
    },
    prior: (scene) => (isFirstChoice(scene) ? 0.5 : isSecondChoice ? 0.3 : 0),
    fit: 'tableFitAutoregression',
    fill: 'tableFillAutoregression',
    settings: (scene) => ({
      periods: seasonal ? scene.periods : undefined,
      partners: byEffort(scene, 6, 12, 20),
      refits: byEffort(scene, 1, shareMissing(scene) < FEW_GAPS ? 1 : 3, 5),
    }),
    faultOf,
  };
}

function shareMissing({ typicalReadings, sheet, gapCount, entries, reusable }: TableScene): number {
  const modelled = sheet.variables.filter(({ features }) => features.length > 0).length;
  return reusable ? 1 : typicalReadings > 0 ? 1 - typicalReadings / modelled : gapCount / entries;
}

function faultOf(parameters: Partial<Parameters>, columns: number): string | undefined {
  const { periods = [], predict = [], whiten = [], variances = [], reaches = [] } = parameters;
  if (periods.length > MAX_PERIODS || periods.some((period) => period < 2)) return "'periods' are no periods";
  // As in `cpp/series/baseline.cpp`.
  const bins = sum(
    periods.map((period) => Math.round(Math.min(Number.isInteger(period) ? period : Math.max(period, 16), 512))),
  );
  const lengths = { trends: 4 * columns, profiles: bins * columns, variances: columns, reaches: columns };
  const lists = { periods: periods.length, predict: predict.length, whiten: whiten.length };
  /** A tap is the column that it writes, the one that it reads, its lag and its weight. */
  const areTaps = (taps: readonly number[], longest: number): boolean =>
    taps.length % 4 === 0 &&
    taps.every(
      (entry, at) =>
        at % 4 === 3 || (Number.isInteger(entry) && entry >= 0 && entry < (at % 4 === 2 ? longest + 1 : columns)),
    );
  if (!areTaps(predict, LONGEST_LAG) || !areTaps(whiten, 0))
    return 'a filter names a column or a lag that does not exist';
  if (variances.some((variance) => variance <= 0) || reaches.some((reach) => reach < 0))
    return 'a variance or a reach is too low';
  return faultOfLengths(parameters, { ...lengths, ...lists });
}

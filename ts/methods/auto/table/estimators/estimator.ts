// What an estimator of tables is. A new one is a file here, and a line in `index.ts`.
import { sum } from '../../../../base/statistics.js';
import type { Job } from '../../../../core/job.js';
import type { Run } from '../../../../pipeline/run.js';
import { byEffort } from '../../budget.js';
import type { Block } from '../blocks.js';
import { hasShortColumns } from '../order.js';
import type { TableScene } from '../scene.js';
import type { TableSettings } from '../settings.js';
import { isOutage } from '../situations.js';
import type { OnScales } from '../warps.js';

/** What an estimator learned of one set of columns: the outputs of its fit, which are inputs of its fill. */
export type Parameters = Record<string, number[]>;

export interface TableEstimator {
  /** What a saved model calls it, for good. */
  id: string;
  /** What the report calls it. Variants of one model share their name. */
  name: string;
  scale: keyof OnScales<unknown>;
  /** Whether it uses the periods. */
  isCyclic?: boolean;
  /** Whether its jobs also get the stations, and the entries that are `needed`. It tells its own `variance`. */
  isSpatial?: boolean;
  /** Whether it takes all columns in one job, and not set by set. It then has the parameters of the first set. */
  seesAllColumns?: boolean;
  /** About the microseconds of one core that it takes for each entry, to fit and fill. */
  cost: number;
  applies: (scene: TableScene) => boolean;
  /** Its share in the built-in plan, which holds until trials show better. The shares need not sum to 1. */
  prior?: (scene: TableScene) => number;
  /** A task that gets a block, `seed` and the settings, and writes the parameters. */
  fit?: string;
  /** A task that gets a block and the parameters, and writes `estimate`; or a function that returns that. */
  fill: string | ((block: Block, parameters: Parameters, settings: TableSettings, run: Run) => Promise<Float32Array>);
  /** The inputs of its fit. Without a fit, they are its parameters. */
  settings?: (scene: TableScene) => Job['inputs'];
  /**
   * What is wrong with parameters from a file, for this many columns. An estimator without it learns from the very
   * table that it fills, and so has no place in a saved model.
   */
  faultOf?: (parameters: Partial<Parameters>, columns: number) => string | undefined;
  /** The most rows that one fill answers for, and those that it reads beyond them at each end. */
  reach?: (parameters: Parameters) => { rows: number; margin: number };
}

/** The first of these lists that is absent, or has another length. */
export function faultOfLengths(parameters: Partial<Parameters>, lengths: Record<string, number>): string | undefined {
  const wrong = Object.keys(lengths).find((name) => parameters[name]?.length !== lengths[name]);
  const stray = Object.keys(parameters).find((name) => !Object.keys(lengths).includes(name));
  if (wrong !== undefined) return `'${wrong}' should have ${lengths[wrong]} numbers`;
  return stray === undefined ? undefined : `'${stray}' is none of its parameters`;
}

/** A Gaussian of `cpp/boundary/records.h` begins with its precision. */
export function faultOfGaussian(parameters: Partial<Parameters>, name: string, columns: number): string | undefined {
  const isSound = parameters[name]?.every((entry, at) => at % (columns + 1) !== 0 || entry > 0);
  return isSound ? undefined : `the diagonal of '${name}' should be above 0`;
}

/** Up to this many entries, even the variants of a model cost too little to leave out. */
const SMALL = 24_000;
const FLAT_RATIO = 8;
const LEAST_PAST = 8;
const OUTAGE_SHARE = 0.3;

export function isSmall(scene: TableScene): boolean {
  return scene.entries <= byEffort(scene, 0, SMALL, 10 * SMALL);
}

/** Whether the rows are too few to learn how so many columns relate, while the columns can show how the rows do. */
export function isFlat({ table, columnCount, reusable }: TableScene): boolean {
  return !reusable && hasShortColumns(table) && columnCount >= FLAT_RATIO * table.rowCount;
}

/** Whether it is a series whose segments are long enough to regress on their past. */
export function hasPast({ sheet: { ordered, rowCount, starts } }: TableScene): boolean {
  return ordered && rowCount >= LEAST_PAST * (starts.length - 1);
}

/** Whether some variable's two scales differ. */
export function isWarped({ sheet }: TableScene): boolean {
  return sheet.variables.some(({ features }) => features.some(({ plain, even }) => plain !== even));
}

/** Whether much of what is missing lies too deep in one column's gap for its own past and future to tell. */
export function hasOutages({ counts, gapCount }: TableScene): boolean {
  return sum(counts.map((own) => sum(own.filter((_, situation) => isOutage(situation))))) > OUTAGE_SHARE * gapCount;
}

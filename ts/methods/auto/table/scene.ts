// What the estimators are told of a table.
import { sum } from '../../../base/statistics.js';
import type { Effort } from '../../../pipeline/options.js';
import type { Run } from '../../../pipeline/run.js';
import type { Table } from '../../../table/table.js';
import { withPeriods, type Clock } from './clock.js';
import { findIdle } from './idle.js';
import { runJob } from './jobs.js';
import type { TableSettings } from './settings.js';
import { columnsOf, type Sheet } from './sheet.js';
import { countReadings, countSituations, gapsOf, SITUATIONS } from './situations.js';

/** The most rows that one job sees. */
export const MOST_ROWS = 1 << 17;
/** The most columns that one job models together, and the entries that it should stay within. */
const SET = { columns: 96, leastColumns: 12, entries: 3_000_000 };
/** The samples from which the periods, and the sets, are found. */
const FOR_PERIODS = { columns: 16, entries: 200_000, rows: 1 << 20 };
const FOR_SETS = { rows: 1024, entries: 8_000_000 };

/** Columns that are modelled together. The guests are other sets' members, which only inform. */
export interface ColumnSet {
  members: number[];
  guests: number[];
}

export interface TableScene extends Clock {
  table: Table;
  sheet: Sheet;
  /** The number of the estimators' columns, and of their entries. */
  columnCount: number;
  entries: number;
  /** A wide table is modelled set by set, so that its cost is linear in its width. */
  sets: ColumnSet[];
  /** The mean number of readings in a row, or 0 for a single variable. */
  typicalReadings: number;
  /** For each variable, its gaps in each situation. For a reusable model, one in each stands for all later ones. */
  counts: number[][];
  gapCount: number;
  effort: Effort;
  seed: number;
  reusable: boolean;
}

/** It also finds the idle phases of the sheet's variables. */
export async function describeTable(
  table: Table,
  sheet: Sheet,
  given: Clock,
  { effort, seed, reusable }: TableSettings,
  run: Run,
): Promise<TableScene> {
  const [periods, sets, readings] = await Promise.all([
    findPeriods(sheet, run),
    findSets(sheet, run),
    countReadings(sheet, run),
  ]);
  const clock = withPeriods(given, periods);
  for (const { model, readings: own } of sheet.isPlaced && clock.isEven ? sheet.variables : []) {
    model.idle = findIdle(model, own, sheet.times, clock.periods);
  }
  const modelled = sheet.variables.filter(({ features }) => features.length > 0);
  const typicalReadings =
    modelled.length > 1 ? readings.reduce((total, count) => total + count, 0) / sheet.rowCount : 0;
  const real = reusable ? undefined : await gapsOf(sheet, typicalReadings, run);
  const counts = sheet.variables.map(({ features }, n) =>
    real && features.length > 0 ? countSituations(real[n]) : new Array<number>(SITUATIONS).fill(+(features.length > 0)),
  );
  const columnCount = sum(modelled.map(({ features }) => features.length));
  const sizes = { columnCount, entries: columnCount * sheet.rowCount, gapCount: sum(counts.map(sum)) };
  return { ...clock, ...sizes, table, sheet, sets, typicalReadings, counts, effort, seed, reusable };
}

/** Up to `most` items, evenly spread round the list from index `from` on. */
export function spread<Item>(items: readonly Item[], most: number, from = 0): Item[] {
  const count = Math.min(items.length, most);
  return Array.from({ length: count }, (_, n) => items[(from + Math.floor((n * items.length) / count)) % items.length]);
}

/** Those of the longest segment. */
async function findPeriods({ ordered, variables, starts, times }: Sheet, run: Run): Promise<number[]> {
  const lengths = starts.slice(1).map((end, k) => end - starts[k]);
  const longest = lengths.reduce((best, length, k) => (length > lengths[best] ? k : best), 0);
  const [first, length] = [starts[longest], Math.min(lengths[longest], FOR_PERIODS.rows)];
  const most = Math.min(FOR_PERIODS.columns, Math.max(Math.floor(FOR_PERIODS.entries / length), 3));
  const columns = spread(
    variables.flatMap(({ features }) => features.slice(0, 1)),
    most,
  );
  if (!ordered || columns.length === 0 || length < 8) return [];
  const data = new Float32Array(length * columns.length);
  columns.forEach(({ even }, n) => data.set(even.subarray(first, first + length), n * length));
  const inputs = {
    data,
    shape: [length, 1, columns.length],
    times: times.slice(first, first + length),
    starts: [0, length],
  };
  return [...(await runJob({ task: 'tablePeriods', inputs }, 0.5 * data.length, run)).periods];
}

async function findSets({ variables, rowCount }: Sheet, run: Run): Promise<ColumnSet[]> {
  const columns = columnsOf(variables.map(({ model }) => model));
  const most = Math.min(
    SET.columns,
    Math.max(Math.floor(SET.entries / Math.min(rowCount, MOST_ROWS)), SET.leastColumns),
  );
  const count = Math.ceil(columns.length / most);
  if (count < 2) return count === 0 ? [] : [{ members: [...columns.keys()], guests: [] }];
  const length = Math.min(rowCount, FOR_SETS.rows, Math.ceil(FOR_SETS.entries / columns.length));
  const data = new Float32Array(length * columns.length);
  const sample = (start: number, end: number): void => {
    for (let n = start; n < end; n++) {
      const values = variables[columns[n].variable].features[columns[n].feature].even;
      for (let k = 0; k < length; k++) data[n * length + k] = values[Math.floor((k * rowCount) / length)];
    }
  };
  await run.inSlices(columns.length, sample, length);
  const outputs = await run.lane.run({
    task: 'tableSets',
    inputs: { data, shape: [length, 1, columns.length], sets: count },
  });
  let next = 0;
  const parts = Array.from(outputs.counts, (size) => Array.from({ length: size }, () => outputs.columns[next++]));
  return Array.from({ length: count }, (_, set) => ({ members: parts[2 * set], guests: parts[2 * set + 1] }));
}

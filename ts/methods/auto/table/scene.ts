// What the estimators are told of a table.
import type { Effort } from '../../../pipeline/options.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Run } from '../../../pipeline/run.js';
import { withPeriods, type Clock } from './clock.js';
import type { Column, Sheet } from './sheet.js';
import { countSituations, situationsOf } from './situations.js';

/** The most columns that one job models together, and the entries that it should stay within. */
const GROUP = { columns: 96, leastColumns: 12, entries: 3_000_000 };
/** The samples from which the periods, and the groups, are found. */
const FOR_PERIODS = { columns: 16, entries: 200_000, rows: 1 << 20 };
const FOR_GROUPS = { rows: 1024, entries: 8_000_000 };

/** Columns that are modelled together. The guests are other groups' members, which only inform. */
export interface Group {
  members: Column[];
  guests: Column[];
}

export interface TableScene extends Sheet, Clock {
  /** The columns, in sets of related ones. A wide table is modelled set by set, so its cost is linear in its width. */
  groups: Group[];
  /** For each field: the situation of each row, and the number of its real gaps in each situation. */
  situations: Uint8Array[];
  counts: number[][];
  effort: Effort;
  seed: number;
  /** That of the intervals, if any are asked for. */
  level: number | undefined;
}

export async function describeTable(
  { seed, level }: Problem,
  sheet: Sheet,
  clock: Clock,
  effort: Effort,
  run: Run,
): Promise<TableScene> {
  const [periods, groups] = await Promise.all([findPeriods(sheet, clock, run), findGroups(sheet, run)]);
  const gaps = sheet.fields.map((field) => field.gaps);
  const situations = await situationsOf(gaps, sheet.ordered, run);
  const counts = await countSituations(situations, sheet.fields, clock.padding, run);
  return { ...sheet, ...withPeriods(clock, periods), groups, situations, counts, effort, seed, level };
}

/** Up to `most` items, evenly spread. */
function spread<Item>(items: readonly Item[], most: number): Item[] {
  const count = Math.min(items.length, most);
  return Array.from({ length: count }, (_, n) => items[Math.floor((n * items.length) / count)]);
}

async function findPeriods({ ordered, fields, rows }: Sheet, { times }: Clock, run: Run): Promise<number[]> {
  const length = Math.min(rows.length, FOR_PERIODS.rows);
  const most = Math.min(FOR_PERIODS.columns, Math.max(Math.floor(FOR_PERIODS.entries / length), 3));
  const columns = spread(
    fields.flatMap((field) => field.columns.slice(0, 1)),
    most,
  );
  if (!ordered || columns.length === 0 || length < 8) return [];
  const data = new Float32Array(length * columns.length);
  columns.forEach(({ even }, n) => data.set(even.values.subarray(0, length), n * length));
  const inputs = { data, shape: [length, 1, columns.length], times: times?.slice(0, length) };
  return [...(await run.lane.run({ task: 'tablePeriods', inputs })).periods];
}

async function findGroups({ columns, rows }: Sheet, run: Run): Promise<Group[]> {
  const most = Math.min(GROUP.columns, Math.max(Math.floor(GROUP.entries / rows.length), GROUP.leastColumns));
  const count = Math.ceil(columns.length / most);
  if (count < 2) return [{ members: columns, guests: [] }];
  const length = Math.min(rows.length, FOR_GROUPS.rows, Math.ceil(FOR_GROUPS.entries / columns.length));
  const data = new Float32Array(length * columns.length);
  const sample = (start: number, end: number): void => {
    for (let n = start; n < end; n++) {
      const { values } = columns[n].even;
      for (let k = 0; k < length; k++) data[n * length + k] = values[Math.floor((k * rows.length) / length)];
    }
  };
  await run.inSlices(columns.length, sample, length);
  const inputs = { data, shape: [length, 1, columns.length], groups: count };
  const outputs = await run.lane.run({ task: 'tableGroups', inputs });
  let next = 0;
  const parts = Array.from(outputs.counts, (size) =>
    Array.from({ length: size }, () => columns[outputs.columns[next++]]),
  );
  return Array.from({ length: count }, (_, group) => ({ members: parts[2 * group], guests: parts[2 * group + 1] }));
}

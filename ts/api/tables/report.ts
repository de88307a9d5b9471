// What the report says of a table that came as records.
import { withOptions } from '../../base/mentions.js';
import { pairOf } from '../../base/positions.js';
import type { TableFill } from '../../methods/auto/table/fill.js';
import { outlierWarning } from '../../pipeline/output/outliers.js';
import type { Decision, Report, Warning } from '../../pipeline/result.js';
import type { Arrangement } from '../../table/arrange.js';
import { forEachGap } from '../../table/long-gaps.js';
import { counted, listed, quoted } from '../../table/messages.js';
import type { Order } from '../../table/order.js';
import { whereIs } from '../../table/records.js';
import type { Table } from '../../table/table.js';
import type { TableOptions } from './types.js';

/** An outage of a whole table is long from this many steps on, where it has no cycle to go by. */
const LONG_OUTAGE = 24;

/** Whether any gap is to be filled. */
export function hasGaps({ columns }: Table): boolean {
  return columns.some(({ values, excluded }) => values.some((value, row) => Number.isNaN(value) && !excluded?.[row]));
}

/** `fill` is absent if there was nothing to fill. */
export function tableReport(
  arrangement: Arrangement,
  order: Order,
  fill: TableFill | undefined,
  options: TableOptions,
): Omit<Report, 'timings'> {
  const { table, carried } = arrangement;
  const { observed, filled, excluded } = countCells(arrangement, order, fill);
  const outliers = fill?.columns.reduce((count, { bad }) => count + bad.length, 0) ?? 0;
  const warnings: Warning[] = [
    ...(filled + excluded === 0 && !(outliers > 0 && options.outliers === 'replace')
      ? [nothingMissing(arrangement)]
      : []),
    ...(fill
      ? [...longOutage(arrangement), ...badReadings(arrangement, fill, outliers, options), ...fill.warnings]
      : []),
  ];
  return {
    method: 'auto',
    axis: null,
    observed,
    filled,
    ...((excluded > 0 || (options.maxGap ?? options.exclude) !== undefined) && { excluded }),
    ...(outliers > 0 && { outliers }),
    tiles: fill?.jobs ?? 0,
    iterations: fill ? 1 : 0,
    converged: true,
    estimatedRmse: fill?.estimatedRmse ?? null,
    weights: fill?.weights ?? null,
    table: {
      ...(fill?.report ?? { ordered: table.time !== undefined, periods: [], variables: [] }),
      time: [...(table.time?.names ?? [])],
      by: [...(table.groups?.by ?? [])],
      carried,
      groups: table.groups?.labels.length ?? 0,
      addedRows: order.origins.length - arrangement.records.count,
    },
    route: [...decisionsOf(arrangement, options), ...(fill?.route ?? [])],
    warnings: warnings.map(withOptions),
  };
}

/** Over the rows of the result. An infinite cell is neither observed nor left empty. */
function countCells(
  { sources }: Arrangement,
  order: Order,
  fill: TableFill | undefined,
): Record<'observed' | 'filled' | 'excluded', number> {
  const counts = { observed: 0, filled: 0, excluded: 0 };
  sources.forEach(({ values, kept }, column) => {
    const filled = fill?.columns[column].filled;
    order.origins.forEach((record, at) => {
      if (record >= 0 && !Number.isNaN(values[record])) counts.observed++;
      else if (filled?.[order.rows[at]]) counts.filled++;
      else counts.excluded++;
    });
    counts.excluded -= kept.length;
  });
  return counts;
}

export function decisionsOf({ table, rows, keys }: Arrangement, { time, by, positions }: TableOptions): Decision[] {
  const names = (list: readonly string[]): string => listed(list.map(quoted));
  const decisions: Decision[] = [];
  if (table.time?.names) {
    decisions.push({
      choice: `The time is ${names(table.time.names)}, ${rows.areEven ? 'on a regular clock' : 'at uneven steps'}`,
      reason: time === undefined ? 'It holds times that tell the rows of a series apart.' : 'The options name it.',
    });
  }
  if (table.groups) {
    const found = keys.clock
      ? 'Each of its labels has a series of its own.'
      : 'It names whom or what several rows are about.';
    decisions.push({
      choice: `The rows are in ${counted(table.groups.labels.length, 'group')}, by ${names(table.groups.by)}`,
      reason: by === undefined ? found : 'The options name it.',
    });
  }
  if (table.stations?.columns) {
    decisions.push({
      choice: `Each ${table.stations.isSurvey ? 'row' : 'group'} is a station, at ${names(pairOf(table.stations.columns))}`,
      reason: positions ? 'The options name them.' : 'Those are the names of a position.',
    });
  }
  return decisions;
}

function nothingMissing({ carried }: Arrangement): Warning {
  const scope = carried.length > 0 ? ' in the columns that can be filled' : '';
  return { code: 'NOTHING_MISSING', message: `No entry is missing${scope}, so the result is the input.` };
}

/** A few empty rows are ordinary. A whole cycle of them, in every group, is not. */
function longOutage({ table, rows, keys: { clock } }: Arrangement): Warning[] {
  if (!clock) return [];
  const [isSeen, isWanted] = [new Uint8Array(clock.moments.length), new Uint8Array(clock.moments.length)];
  for (const { values, excluded } of table.columns) {
    values.forEach((value, row) => {
      if (!Number.isNaN(value)) isSeen[rows.steps[row]] = 1;
      else if (!excluded?.[row]) isWanted[rows.steps[row]] = 1;
    });
  }
  let longest = { from: 0, length: 0 };
  const steps = { count: isSeen.length, groups: new Int32Array(isSeen.length) };
  forEachGap(
    steps,
    (step) => isWanted[step] > isSeen[step],
    (from, to) => {
      if (to - from > longest.length) longest = { from, length: to - from };
    },
  );
  if (longest.length < (clock.period ?? LONG_OUTAGE)) return [];
  const outage = `Nothing is observed for ${longest.length} steps in a row, from ${quoted(clock.spell(longest.from).join(' '))}.`;
  const advice =
    'Those entries are guessed from the rest, and nothing confirms them. To leave long gaps empty, set `maxGap`.';
  return [{ code: 'EMPTY_SLICES', message: `${outage} ${advice}` }];
}

function badReadings(
  { records, rows }: Arrangement,
  fill: TableFill,
  count: number,
  { outliers }: TableOptions,
): Warning[] {
  const column = fill.columns.find(({ bad }) => bad.length > 0);
  if (!column) return [];
  const first = `${whereIs(records, rows.records[column.bad[0]])}, column ${quoted(column.name)}`;
  return [outlierWarning(count, first, outliers, 'auto')];
}

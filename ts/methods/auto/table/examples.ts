// The rows of its table that a saved model keeps, so that its draws vary as that table did.
import { allocate, typeOf } from '../../../base/allocate.js';
import { clamp } from '../../../base/statistics.js';
import type { Run } from '../../../pipeline/run.js';
import type { Column } from '../../../table/table.js';
import { encodeVariables } from './encode.js';
import { plainList } from './jobs.js';
import type { TableSettings } from './settings.js';
import { excerptOf, type Sheet } from './sheet.js';

/** They have about this many entries, within these counts of rows. */
const KEPT = { entries: 40_000, leastRows: 256, mostRows: 2048 };

export interface Examples {
  /** For each variable, in its coding's terms, with null in the gaps. */
  readings: (number | null)[][];
  /** As a sheet has them. */
  starts: number[];
  times: number[];
}

/** Rows that belong together are the last ones, and others are evenly spread. */
export function examplesOf(sheet: Sheet): Examples {
  const most = Math.floor(clamp(KEPT.entries / sheet.variables.length, KEPT.leastRows, KEPT.mostRows));
  const count = Math.min(sheet.rowCount, most);
  const { variables, starts, times } =
    sheet.ordered || sheet.isGrouped
      ? excerptOf(sheet, sheet.rowCount - count, count, 1)
      : excerptOf(sheet, 0, count, sheet.rowCount / count);
  const readings = variables.map(({ readings: own, model: { decimals, kind } }) =>
    Array.from(own, (value) => {
      if (Number.isNaN(value)) return null;
      return (decimals === null || kind === 'class' ? value : Number(value.toFixed(decimals))) + 0;
    }),
  );
  return { readings, starts: [...starts], times: plainList(times) };
}

/** A sheet of other rows, with the same codings. `columns` has one for each variable. */
export async function sheetLike(
  sheet: Sheet,
  columns: readonly Column[],
  rows: Pick<Sheet, 'starts' | 'times'>,
  settings: TableSettings,
  run: Run,
): Promise<Sheet> {
  const like = { ...sheet, ...rows, rowCount: rows.times.length };
  const model = { variables: sheet.variables.map((variable) => variable.model), witnesses: Infinity };
  const table = { rowCount: like.rowCount, columns };
  return {
    ...like,
    variables: await encodeVariables(table, columns, model, like, { ...settings, outliers: 'trust' }, run),
  };
}

export function sheetOfExamples(
  { readings, starts, times }: Examples,
  sheet: Sheet,
  settings: TableSettings,
  run: Run,
): Promise<Sheet> {
  const columns = sheet.variables.map(({ model: { name, levels }, readings: like }, n): Column => {
    const values = allocate(typeOf(like), times.length);
    values.set(readings[n].map((value) => value ?? NaN));
    return { name, levels, values };
  });
  return sheetLike(sheet, columns, { starts, times: Float64Array.from(times) }, settings, run);
}

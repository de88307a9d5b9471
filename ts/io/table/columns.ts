import { cross, groupingOf, type Grouping } from './collections.js';
import type { Frame } from './frame.js';
import { isTemporal } from './kinds.js';
import { namesTime } from './names.js';
import { isInteger } from './numbers.js';
import { timeReading } from './time-column.js';

/** Numbers pass for times only under a name that says so. */
export function holdsTime(frame: Frame, column: number): boolean {
  return (
    isTemporal(frame.kinds[column]) || (namesTime(frame.names[column]) && timeReading(frame, column) !== undefined)
  );
}

export function holdsDates(frame: Frame, column: number): boolean {
  return holdsTime(frame, column) && frame.kinds[column] !== 'clock' && timeReading(frame, column) !== 'count';
}

/** The unnamed column that pandas and R write their row numbers in. Rows that were added have no number. */
export function isRowNumber(frame: Frame, column: number): boolean {
  if (column > 0 || !frame.hasHeader || frame.names[0] !== '') return false;
  const numbers = frame.sample(0).filter(Boolean);
  return numbers.every(isInteger) && new Set(numbers).size === numbers.length;
}

export function labelCount(frame: Frame, column: number): number {
  return frame.labels(column).levels.length;
}

/** Whether a column always has the same cell beside the same label of `key`. */
export function follows(frame: Frame, column: number, key: number): boolean {
  const { codes, firsts } = frame.labels(key);
  return codes.every((code, record) => frame.cell(record, column) === frame.cell(firsts[code], column));
}

/** Groups the records that have the same labels in all of `columns`. */
export function groupBy(frame: Frame, columns: readonly number[]): Grouping {
  const groupings = columns.map((column) => groupingOf(frame.labels(column)));
  return groupings.length > 0 ? groupings.reduce(cross) : { codes: new Int32Array(frame.rows.length), count: 1 };
}

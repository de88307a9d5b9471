import { splitStamp } from '../cells/dates.js';
import { isTemporal } from '../cells/kinds.js';
import { isInteger, parseAnyNumber } from '../cells/numbers.js';
import { cross, groupingOf, type Grouping } from '../collections.js';
import type { Frame } from './frame.js';
import { namesIdentifier, namesTime } from './names.js';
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

/** Dates with times of day. Of numbers, only a spreadsheet's whole days and 20240131 are bare dates. */
export function holdsTimestamps(frame: Frame, column: number): boolean {
  const hasClock = (cell: string): boolean =>
    frame.kinds[column] === 'number' ? !/^(?:\d{5}|\d{8})?$/.test(cell) : splitStamp(cell)?.hour !== undefined;
  return holdsDates(frame, column) && frame.sample(column).some(hasClock);
}

/** The unnamed column that pandas and R write their row numbers in. Rows that were added have no number. */
export function isRowNumber(frame: Frame, column: number): boolean {
  if (column > 0 || !frame.hasHeader || frame.names[0] !== '') return false;
  const numbers = frame.sample(0).filter(Boolean);
  return numbers.every(isInteger) && new Set(numbers).size === numbers.length;
}

/** A column that is named as a sensor's number or a part of the calendar is, and does not hold fractions. */
export function isIdentifier(frame: Frame, column: number): boolean {
  const isFraction = (cell: string): boolean => (parseAnyNumber(cell) ?? 0) % 1 > 0;
  return namesIdentifier(frame.names[column]) && !frame.sample(column).some(isFraction);
}

/** The columns year, month and day, then hour and minute as far as there are any; none if the first three are not all there. */
export function calendarColumns({ names, kinds }: Frame): number[] {
  const found = ['year', 'month', 'day', 'hour', 'minute'].map((part) =>
    names.findIndex((name, column) => name.toLowerCase() === part && kinds[column] === 'number'),
  );
  const count = [...found, -1].indexOf(-1);
  return count < 3 || kinds.some(isTemporal) ? [] : found.slice(0, count);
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

import { booleanWords, type Words } from '../../../table/text/booleans.js';
import { splitStamp } from '../../../table/time/dates.js';
import { isGap, isInteger, parseAnyNumber } from '../../../table/text/numbers.js';
import { spread } from '../../../table/collections.js';
import type { Frame } from './frame.js';
import { calendarUnit, namesCounter, namesIdentifier, namesRemark, namesValue } from '../../../table/text/names.js';
import { labelCount } from '../../../table/text/texts.js';
import { holdsDates, holdsTime } from '../../../table/time/time-column.js';

/** Under a name that does not say so, a shorter run of 1, 2, 3 may be chance. */
const LEAST_COUNTED_ROWS = 10;
/** Of true, false and a gap together. */
const MOST_SPELLINGS = 12;
const LEAST_ROWS_PER_CATEGORY = 2;

/** Dates with times of day. Of numbers, only a spreadsheet's whole days and 20240131 are bare dates. */
export function holdsTimestamps(frame: Frame, column: number): boolean {
  const hasClock = (cell: string): boolean =>
    frame.kinds[column] === 'number' ? !/^(?:\d{5}|\d{8})?$/.test(cell) : splitStamp(cell)?.hour !== undefined;
  return holdsDates(frame, column) && frame.sample(column).some(hasClock);
}

/** A column that counts the rows. Rows that were added have no number. */
export function isRowNumber(frame: Frame, column: number): boolean {
  const name = frame.names[column];
  if (!frame.hasHeader || (column > 0 && !namesCounter(name))) return false;
  const numbers = frame.sample(column).filter(Boolean);
  if (!numbers.every(isInteger) || new Set(numbers).size < numbers.length) return false;
  // pandas and R leave it without a name, and keep each row's number when they sort.
  if (name === '') return true;
  if (holdsTime(frame, column) || namesIdentifier(name) || calendarUnit(name) || namesValue(name)) return false;
  const hasValues = frame.kinds.some(
    (kind, other) => kind === 'number' && other !== column && !holdsTime(frame, other),
  );
  if (!hasValues || frame.rows.length < (namesCounter(name) ? 3 : LEAST_COUNTED_ROWS)) return false;
  // A logger's numbers skip the records that were lost.
  const counted = frame.rows
    .map((_, record) => frame.cell(record, column))
    .filter(Boolean)
    .map(Number);
  const misses = counted.filter((number, at) => at > 0 && Math.abs(number - counted[at - 1]) !== 1).length;
  return 2 * counted.length > frame.rows.length && misses <= (namesCounter(name) ? counted.length / 3 : 0);
}

/** A column of formulas is computed from the others, and will be again. */
export function isDerived({ sheet, rows }: Frame, column: number): boolean {
  const sample = spread(rows, 100);
  return 2 * sample.filter((row) => sheet.isFormula?.(row, column)).length > sample.length;
}

/** The words of a column of true and false. */
export function wordsOf(frame: Frame, column: number): Words | undefined {
  const isShort = frame.kinds[column] === 'text' && new Set(frame.sample(column)).size <= MOST_SPELLINGS;
  return isShort ? booleanWords(frame.labels(column).levels) : undefined;
}

/** True and false are values where some are missing. A whole column of them describes its rows, as other text does. */
export function holdsBooleansWithGaps(frame: Frame, column: number): boolean {
  return wordsOf(frame, column) !== undefined && frame.labels(column).levels.some(isGap);
}

/** A column that is named as a sensor's number or a part of the calendar is, and does not hold fractions. */
export function isIdentifier(frame: Frame, column: number): boolean {
  const isFraction = (cell: string): boolean => (parseAnyNumber(cell) ?? 0) % 1 > 0;
  return namesIdentifier(frame.names[column]) && !frame.sample(column).some(isFraction);
}

/** The columns of text and of codes, such as a year, that say what a row is of. */
export function describingColumns(frame: Frame, values: readonly number[]): number[] {
  return frame.columns.filter(
    (column) =>
      (frame.kinds[column] === 'text' || (frame.kinds[column] === 'number' && isIdentifier(frame, column))) &&
      !namesRemark(frame.names[column]) &&
      !values.includes(column),
  );
}

/** Those of them that put the rows in groups. */
export function categoryColumns(frame: Frame, values: readonly number[]): number[] {
  return describingColumns(frame, values).filter((column) => {
    const count = labelCount(frame, column);
    return count > 1 && LEAST_ROWS_PER_CATEGORY * count <= frame.rows.length;
  });
}

/** Whether a column always has the same cell beside the same label of `key`. */
export function follows(frame: Frame, column: number, key: number): boolean {
  const { codes, firsts } = frame.labels(key);
  return codes.every((code, record) => frame.cell(record, column) === frame.cell(firsts[code], column));
}

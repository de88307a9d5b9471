// Which columns tell the time.
import { isGap, parseAnyNumber } from '../text/numbers.js';
import { calendarUnit, namesTime, type CalendarUnit } from '../text/names.js';
import { labelCount, type Texts } from '../text/texts.js';
import { calendarColumns } from './calendar.js';
import { splitStamp } from './dates.js';
import { holdsDates, holdsTime, timeReading } from './time-column.js';

export interface TimeColumns {
  columns: number[];
  /** Whether they are numbers for the parts of the calendar. */
  isCalendar: boolean;
}

/** Rows are in the order of their times if this share of their steps goes one way. Each new group takes one back. */
const IN_ORDER = 0.7;

/** The likeliest columns `among` some, if any may be a time. Whether they tell the rows apart is not asked here. */
export function findTimeColumns(table: Texts, among: readonly number[]): TimeColumns | undefined {
  const calendar = calendarColumns(table);
  if (calendar.length > 0 && calendar.every((column) => among.includes(column))) {
    return { columns: calendar, isCalendar: true };
  }
  const finest = (columns: number[]): number | undefined =>
    columns.sort((a, b) => labelCount(table, b) - labelCount(table, a)).at(0);
  const numbered = (unit: CalendarUnit): number | undefined =>
    among.find((column) => table.kinds[column] === 'number' && calendarUnit(table.names[column]) === unit);

  const date = finest(among.filter((column) => holdsDates(table, column)));
  const clock = among.find((column) => table.kinds[column] === 'clock');
  if (date !== undefined) {
    const isBare = table.sample(date).every((cell) => /^0*$/.test(splitStamp(cell)?.hour ?? ''));
    const hour = numbered('hour');
    const isHour = hour !== undefined && numbersIn(table, hour).every((value) => value <= 24);
    const second = isBare ? (clock ?? (isHour ? hour : undefined)) : undefined;
    return { columns: second === undefined ? [date] : [date, second], isCalendar: false };
  }
  const counter = clock ?? among.find((column) => namesTime(table.names[column]) && countsTime(table, column));
  if (counter !== undefined) return { columns: [counter], isCalendar: false };

  const [year, month] = [numbered('year'), numbered('month')];
  if (year !== undefined && numbersIn(table, year).every(isYear)) {
    const hasMonths = month !== undefined && numbersIn(table, month).every((value) => value >= 1 && value <= 12);
    return { columns: hasMonths ? [year, month] : [year], isCalendar: true };
  }
  const [unit, ...others] = among.filter((column) => calendarUnit(table.names[column]) && countsTime(table, column));
  return others.length === 0 && unit in table.names ? { columns: [unit], isCalendar: false } : undefined;
}

/** How to read the columns that the caller names. */
export function namedTimeColumns(table: Texts, columns: number[]): TimeColumns {
  const found = findTimeColumns(table, columns);
  if (found?.columns.length === columns.length) return found;
  return { columns, isCalendar: columns.length > 1 && !columns.some((column) => holdsTime(table, column)) };
}

const isYear = (value: number): boolean => Number.isInteger(value) && value >= 1000 && value < 3000;

function numbersIn(table: Texts, column: number): number[] {
  return table.sample(column).flatMap((cell) => (isGap(cell) ? [] : (parseAnyNumber(cell) ?? NaN)));
}

/** A "time" may be something that was measured, as in a race. One that counts comes in order, or skips few numbers. */
function countsTime(table: Texts, column: number): boolean {
  if (table.kinds[column] !== 'number') return false;
  const { levels, codes } = table.labels(column);
  const values = levels.map((label) => parseAnyNumber(label) ?? NaN);
  if (isInOrder(Array.from(codes, (code) => values[code]))) return true;
  const known = values.filter(Number.isFinite).sort((a, b) => a - b);
  const isDense = 2 * known.length > known[known.length - 1] - known[0];
  return isDense && known.length === values.length && timeReading(table, column) === 'count';
}

export function isInOrder(times: ArrayLike<number>): boolean {
  let [rises, falls] = [0, 0];
  for (let at = 1; at < times.length; at++) {
    rises += Number(times[at] > times[at - 1]);
    falls += Number(times[at] < times[at - 1]);
  }
  return Math.max(rises, falls) >= IN_ORDER * (rises + falls);
}

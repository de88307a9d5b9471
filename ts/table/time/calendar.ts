// A time that is spread over columns of numbers: a year, a month and a day or a day of the year, an hour, a minute.
import { DAY, HOUR, MINUTE, SECOND } from './dates.js';
import { isTemporal } from '../text/kinds.js';
import { parseAnyNumber } from '../text/numbers.js';
import { factorize } from '../collections.js';
import { malformed, quoted } from '../messages.js';
import { groupBy, type Texts } from '../text/texts.js';
import { calendarUnit } from '../text/names.js';
import type { Times } from './time-column.js';

/** `hhmm` is a time of day as loggers write it, such as 1330. */
type Part = 'year' | 'month' | 'day' | 'dayOfYear' | 'hour' | 'hhmm' | 'minute';

function numbersIn(table: Texts, column: number): number[] {
  return table.sample(column).map((cell) => parseAnyNumber(cell) ?? NaN);
}

/** The part of a time that a column holds, by its name and its numbers. */
function partOf(table: Texts, column: number): Part | undefined {
  const { names, kinds } = table;
  const [name, unit] = [names[column], calendarUnit(names[column])];
  const isTime = /^(?:time|hhmm)$/i.test(name);
  if (kinds[column] !== 'number' || (unit === undefined && !isTime)) return undefined;
  const numbers = numbersIn(table, column).filter((value) => !Number.isNaN(value));
  const most = Math.max(...numbers);
  if (unit === 'hour' || isTime) {
    // Beyond 24, "hr" is a heart rate.
    const isHhmm = most >= 100 && most <= 2400 && numbers.every((value) => value % 100 < 60) && !/^hr$/i.test(name);
    if (isHhmm) return 'hhmm';
    return most <= 24 || /^hour/i.test(name) ? 'hour' : undefined;
  }
  if (unit === 'day') return most > 31 && !names.some((other) => calendarUnit(other) === 'month') ? 'dayOfYear' : unit;
  if (unit === 'minute') {
    // "min" is a minimum, unless it follows the hour and there is no "max".
    const isMinute = calendarUnit(names[column - 1] ?? '') === 'hour' && !names.some((other) => /^max$/i.test(other));
    return isMinute || /^minute$/i.test(name) ? unit : undefined;
  }
  return unit === 'year' || unit === 'month' || unit === 'dayOfYear' ? unit : undefined;
}

/** The columns that make up a time, from the longest unit to the shortest; none if they do not make a date. */
export function calendarColumns(table: Texts): number[] {
  if (table.kinds.some(isTemporal)) return [];
  const parts = table.columns.map((column) => partOf(table, column));
  const all = (...wanted: Part[]): number[] | undefined =>
    wanted.every((part) => parts.includes(part)) ? wanted.map((part) => parts.indexOf(part)) : undefined;
  const year = all('year');
  const day = all('month', 'day') ?? all('dayOfYear');
  if (!day) return year && isAnnual(table, year[0]) ? year : [];
  const date = [...(year ?? []), ...day];
  const hours = all('hhmm') ?? all('hour', 'minute') ?? all('hour') ?? [];
  // Where each day has one row, a "time" is something that was measured.
  const isMeasured =
    hours.some((column) => !calendarUnit(table.names[column])) && groupBy(table, date).count === table.size;
  const clock = isMeasured ? [] : hours;
  if (year) return [...date, ...clock];
  // Without a year, the rows must lie within one. A plain "day" may count the days of a trial, and go beyond it.
  const numbers = numbersIn(table, day[0]);
  const isOneYear = numbers.every(
    (value, at) => value >= (at > 0 ? numbers[at - 1] : 1) && value <= (day.length > 1 ? 12 : 366),
  );
  const days = numbersIn(table, day[day.length - 1]);
  const isWeekday = day.length > 1 && (days.includes(0) || days.every((value) => value <= 7));
  const isNamed = calendarUnit(table.names[day[0]]) !== 'day' || parts.includes('hhmm');
  return isOneYear && isNamed && !isWeekday ? [...day, ...clock] : [];
}

function isAnnual(table: Texts, column: number): boolean {
  const { levels } = table.labels(column);
  return levels.length > 2 && levels.length === table.size && levels.every((year) => /^[12]\d{3}$/.test(year));
}

export function hasTimeOfDay(table: Texts, columns: readonly number[]): boolean {
  return columns.some((column) => ['hour', 'hhmm'].includes(partOf(table, column) ?? ''));
}

/** NaN for a time that does not exist. */
function toWall(parts: Partial<Record<Part, number>>): number {
  const { year: typed = NaN, month = 1, day = 1, dayOfYear = 1, hour = 0, hhmm = 0, minute = 0 } = parts;
  const year = typed >= 100 ? typed : 1969 + ((typed + 31) % 100);
  const date = new Date(Date.UTC(year, month - 1, day));
  const clock =
    Math.round((hour * HOUR) / SECOND) * SECOND + Math.floor(hhmm / 100) * HOUR + ((hhmm % 100) + minute) * MINUTE;
  const wall = date.getTime() + (dayOfYear - 1) * DAY + clock;
  const isDate = date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  const isClock = Math.min(hour, hhmm, minute) >= 0 && hhmm % 100 < 60 && minute < 60 && clock <= DAY;
  // The midnight that ends a year is often written as one more day of it.
  const isInYear = Number.isInteger(dayOfYear) && dayOfYear >= 1 && wall <= Date.UTC(year + 1, 0);
  return isDate && isClock && isInYear ? wall : NaN;
}

/** Some loggers end the day at hour 24, and never write hour 0. */
function toParts(wall: number, endsAt24: boolean, hasMinutes: boolean): Record<Part, number> {
  const midnight = Math.floor((wall - Number(endsAt24)) / DAY) * DAY;
  const date = new Date(midnight);
  const [hours, minute] = [(wall - midnight) / HOUR, Math.floor((wall - midnight) / MINUTE) % 60];
  return {
    year: date.getUTCFullYear(),
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    dayOfYear: (midnight - Date.UTC(date.getUTCFullYear(), 0)) / DAY + 1,
    hour: hasMinutes ? Math.floor(hours) : Number(hours.toFixed(4)),
    hhmm: 100 * Math.floor(hours) + minute,
    minute,
  };
}

export function readCalendar(table: Texts, columns: readonly number[]): Times {
  const parts = columns.flatMap((column) => partOf(table, column) ?? []);
  const cellsOf = (record: number): string[] => columns.map((column) => table.cell(record, column));
  const texts = factorize(table.size, (record) => cellsOf(record).join(' '));
  const typed = texts.firsts.map((record) =>
    Object.fromEntries(cellsOf(record).map((cell, at) => [parts[at], parseAnyNumber(cell) ?? NaN])),
  );
  // Times without a year are put in 2001, or in 2000 if they have a leap day.
  const year = typed.some(({ month, day, dayOfYear }) => (month === 2 && day === 29) || dayOfYear === 366)
    ? 2000
    : 2001;
  const stamps = typed.map((values, level) => {
    const wall = toWall({ year, ...values });
    if (!Number.isNaN(wall)) return { wall };
    const place = table.place(texts.firsts[level]);
    throw malformed(`${place}: ${quoted(texts.levels[level])} is not a time of ${table.titles(columns)}.`);
  });
  const midnights = typed.filter((_, level) => stamps[level].wall % DAY === 0);
  const endsAt24 = midnights.length > 0 && midnights.every((values) => values.hour > 0 || values.hhmm > 0);
  const spellers = columns.map((column, at) => partSpeller(table.sample(column), parts[at]));
  const spell = (wall: number): string[] => {
    const values = toParts(wall, endsAt24, parts.includes('minute'));
    return parts.map((part, at) => spellers[at](values[part]));
  };
  return { texts, stamps, isCount: false, spell };
}

/** Spells a part with the leading zeros and the decimals that its column has. */
function partSpeller(sample: readonly string[], part: Part): (value: number) => string {
  const width = sample.find((cell) => /^0\d+$/.test(cell))?.length ?? 1;
  const mark = sample.some((cell) => cell.includes(',')) ? ',' : '.';
  const places = Math.min(...sample.map((cell) => cell.split(mark).at(1)?.length ?? 0));
  const isShortYear = part === 'year' && sample.every((cell) => cell.length <= 2);
  return (value) => {
    const text = String(isShortYear ? value % 100 : value);
    const isExact = Number(value.toFixed(places)) === value;
    return (places > 0 && isExact ? value.toFixed(places) : text.padStart(width, '0')).replace('.', mark);
  };
}

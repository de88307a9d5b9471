import { dateSpeller } from './date-spelling.js';
import { DAY, HOUR, parseDates, SECOND, splitStamp, type DateOrder, type Stamp } from './dates.js';
import { isTemporal } from '../text/kinds.js';
import { isGap, isInteger, parseAnyNumber } from '../text/numbers.js';
import { cross, factorize, groupingOf, type Factor } from '../collections.js';
import { malformed, quoted } from '../messages.js';
import { namesTime } from '../text/names.js';
import type { Texts } from '../text/texts.js';

/** The times in one column, in a column of dates and one of times of day, or in a column for each part. */
export interface Times {
  /** The distinct spellings, and which one each record has. */
  texts: Factor<string>;
  /** One for each spelling. */
  stamps: Stamp[];
  /** Whether the stamps only count steps, and have no unit. */
  isCount: boolean;
  /** The cells for a time that the table lacks, in the style of the spelling at index `neighbour`. */
  spell: (wall: number, neighbour: number) => string[];
}

/** Times kept as numbers, told apart by their size: each range is about the years 1990 to 2100. */
const NUMERIC_CLOCKS = [
  { low: 32_000, high: 74_000, unit: DAY, origin: Date.UTC(1899, 11, 30) }, // spreadsheets
  { low: 6e8, high: 4.1e9, unit: SECOND, origin: 0 }, // Unix
  { low: 6e11, high: 4.1e12, unit: 1, origin: 0 },
];

type Reading = 'dates' | 'count' | (typeof NUMERIC_CLOCKS)[number];

/** How a column of times is to be read, if it can be. */
export function timeReading(table: Texts, column: number): Reading | undefined {
  if (isTemporal(table.kinds[column])) return 'dates';
  if (table.kinds[column] !== 'number') return undefined;
  const sample = table.sample(column).filter((cell) => !isGap(cell) && parseAnyNumber(cell) !== undefined);
  // 20240131 or 2024013108. Unix seconds have ten digits too, but begin with 19 or 20 only from 2030 on.
  if (sample.every((cell) => isInteger(cell) && splitStamp(cell) !== undefined)) return 'dates';
  const values = sample.map((cell) => parseAnyNumber(cell) ?? NaN);
  const clock = NUMERIC_CLOCKS.find(({ low, high }) => values.every((value) => value >= low && value <= high));
  return clock ?? (values.every(Number.isSafeInteger) ? 'count' : undefined);
}

/** Numbers pass for times only under a name that says so. */
export function holdsTime(table: Texts, column: number): boolean {
  return (
    isTemporal(table.kinds[column]) || (namesTime(table.names[column]) && timeReading(table, column) !== undefined)
  );
}

export function holdsDates(table: Texts, column: number): boolean {
  return holdsTime(table, column) && table.kinds[column] !== 'clock' && timeReading(table, column) !== 'count';
}

export function readTimes(table: Texts, columns: readonly number[], order: DateOrder | undefined): Times {
  const first = readColumn(table, columns[0], order);
  if (columns.length === 1) return first;
  const isHours = table.kinds[columns[1]] === 'number';
  return joinDateAndClock(first, isHours ? readHours(table, columns[1]) : readColumn(table, columns[1], order));
}

/** The time of day as a number of hours. */
function readHours(table: Texts, column: number): Times {
  const texts = table.labels(column);
  const stamps = texts.levels.map((text, level) => {
    const hours = parseAnyNumber(text) ?? NaN;
    if (hours >= 0 && hours <= 24) return { wall: Math.round((hours * HOUR) / SECOND) * SECOND };
    throw malformed(`${table.place(texts.firsts[level], column)}: ${quoted(text)} is not an hour of the day.`);
  });
  return { texts, stamps, isCount: false, spell: (wall) => [String(Number((wall / HOUR).toFixed(4)))] };
}

function readColumn(table: Texts, column: number, order: DateOrder | undefined): Times {
  const reading = timeReading(table, column) ?? 'dates';
  const texts = table.labels(column);
  const place = (level: number): string => table.place(texts.firsts[level], column);
  if (reading === 'dates') {
    const dates = parseDates(texts.levels, order, place);
    const speller = dateSpeller(texts.levels, dates);
    return { texts, stamps: dates.stamps, isCount: false, spell: (wall, neighbour) => [speller(wall, neighbour)] };
  }

  const { low, high, unit, origin } =
    reading === 'count' ? { low: -(2 ** 53), high: 2 ** 53, unit: 1, origin: 0 } : reading;
  // A fraction of a day is seldom typed with enough digits to be exact to less than a second.
  const resolution = unit === DAY ? SECOND : 1;
  const stamps = texts.levels.map((text, level) => {
    const value = parseAnyNumber(text) ?? NaN;
    if (!(value >= low && value <= high) || (reading === 'count' && !Number.isInteger(value))) {
      throw malformed(`${place(level)}: ${quoted(text)} is not a time like the others.`);
    }
    return { wall: origin + Math.round((value * unit) / resolution) * resolution };
  });
  const mark = texts.levels.some((text) => text.includes(',')) ? ',' : '.';
  const spell = (wall: number): string[] => [String(Number(((wall - origin) / unit).toFixed(8))).replace('.', mark)];
  return { texts, stamps, isCount: reading === 'count', spell };
}

function joinDateAndClock(date: Times, clock: Times): Times {
  const pairs = cross(groupingOf(date.texts), groupingOf(clock.texts));
  const { codes, firsts } = factorize(pairs.codes.length, (record) => pairs.codes[record]);
  const levelsOf = (level: number): [number, number] => [
    date.texts.codes[firsts[level]],
    clock.texts.codes[firsts[level]],
  ];
  const both = firsts.map((_, level) => levelsOf(level));
  // Some loggers end the day at 24:00 and never write 00:00.
  const endsAt24 = clock.stamps.some(({ wall }) => wall === DAY) && clock.stamps.every(({ wall }) => wall > 0);
  return {
    texts: { codes, firsts, levels: both.map(([d, c]) => `${date.texts.levels[d]} ${clock.texts.levels[c]}`) },
    stamps: both.map(([d, c]) => ({ ...clock.stamps[c], wall: date.stamps[d].wall + clock.stamps[c].wall })),
    isCount: false,
    spell(wall, neighbour) {
      const midnight = Math.floor((wall - Number(endsAt24)) / DAY) * DAY;
      const [d, c] = both[neighbour];
      return [...date.spell(midnight, d), ...clock.spell(wall - midnight, c)];
    },
  };
}

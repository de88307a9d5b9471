// When each record is.
import { range, type Grouping } from '../collections.js';
import { malformed, quoted, type Warn } from '../messages.js';
import { isGap, parseAnyNumber } from '../text/numbers.js';
import type { RecordTexts } from '../text/record-texts.js';
import type { Texts } from '../text/texts.js';
import type { TimeColumns } from './find-columns.js';
import { findSchedule, type Schedule, type ScheduleOptions } from './schedule.js';
import { timeReading } from './time-column.js';

/** The times that a row may have, which are its steps. Closed hours are not among them. */
export interface Clock {
  columns: readonly number[];
  /** The step of each record; -1 where it has no stamp. */
  steps: Int32Array;
  /** Of each step, rising: in seconds, unless `unitless`. */
  moments: Float64Array;
  unitless: boolean;
  /** Whether the steps are evenly spaced, so that a step without a record is an absent row. */
  isRegular: boolean;
  /** Where there are closed hours: the open steps from 1970 to the first, by which every day has its steps in one place. */
  firstOpenStep?: number;
  /** The steps in an hour that clocks skipped. They keep the days in line, and get no rows. */
  skipped: ReadonlySet<number>;
  /** The steps in a day, a week or a year. */
  period?: number;
  /** The cells of `columns` for a step. */
  spell: (step: number) => string[];
}

export type ClockOptions = Pick<ScheduleOptions, 'period' | 'dateOrder' | 'timeZone'>;

/** The records that have every part of their time. */
export function stampedRecords(table: Texts, columns: readonly number[]): number[] {
  const parts = columns.map((column) => table.labels(column));
  const lacking = parts.map(({ levels }) => levels.map(isGap));
  return range(table.size).filter((record) => !parts.some(({ codes }, at) => lacking[at][codes[record]]));
}

export function readClock(
  table: RecordTexts,
  { columns, isCalendar }: TimeColumns,
  series: Grouping,
  options: ClockOptions,
  warn: Warn,
): Clock {
  const stamped = stampedRecords(table, columns);
  const part = table.only(stamped);
  const seriesOfPart = (): Grouping => ({ ...series, codes: Int32Array.from(stamped, (at) => series.codes[at]) });
  const hasFractions = !isCalendar && part.kinds[columns[0]] === 'number' && !timeReading(part, columns[0]);
  const schedule = hasFractions
    ? elapsedTimes(part, columns[0])
    : findSchedule(part, columns, seriesOfPart, { ...options, isCalendar, folds: true, followsZone: true }, warn);

  const { count, even, isOpen, isSkipped, timeAt, isCount } = schedule;
  const points = range(count).filter(isOpen);
  const stepOf = new Int32Array(count);
  points.forEach((point, step) => (stepOf[point] = step));
  const steps = new Int32Array(table.size).fill(-1);
  stamped.forEach((record, at) => (steps[record] = stepOf[schedule.points[at]]));
  const fold = even?.fold;
  return {
    columns,
    steps,
    moments: Float64Array.from(points, timeAt),
    unitless: isCount,
    isRegular: even !== undefined,
    firstOpenStep: even && points.length < count ? openStepsBefore(even) : undefined,
    skipped: new Set(range(points.length).filter((step) => isSkipped(points[step]))),
    period: fold && fold.open < count ? fold.open : schedule.period,
    spell: (step) => schedule.spell(points[step]),
  };
}

function openStepsBefore({ grid: { step = 1 }, fold, firstWall }: NonNullable<Schedule['even']>): number {
  const { length = 1, open = 1, lead = 0 } = fold ?? {};
  return open * Math.floor((firstWall / step - lead) / length) + lead;
}

/** Times with fractions, such as the seconds of a recording, are taken as they are. */
function elapsedTimes(table: Texts, column: number): Schedule {
  const { levels, codes, firsts } = table.labels(column);
  const values = levels.map((label, level) => {
    const value = parseAnyNumber(label) ?? NaN;
    if (Number.isFinite(value)) return value;
    throw malformed(`${table.place(firsts[level], column)}: ${quoted(label)} is not a time like the others.`);
  });
  const times = [...new Set(values)].sort((a, b) => a - b);
  const pointOf = new Map(times.map((time, point) => [time, point]));
  return {
    count: times.length,
    points: codes.map((level) => pointOf.get(values[level]) ?? 0),
    timeAt: (point) => times[point],
    isCount: true,
    isOpen: () => true,
    isSkipped: () => false,
    spell: (point) => [String(times[point])],
  };
}

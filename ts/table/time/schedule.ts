// The times that a table's rows may have: every step of a regular clock, or else those that occur.
import { mergeLevels, range } from '../collections.js';
import { ambiguous, quoted, type Warn } from '../messages.js';
import type { Texts } from '../text/texts.js';
import { readCalendar } from './calendar.js';
import { instantOf, resolveMoments, type Moments, type Series } from './clock-changes.js';
import { DAY, HOUR, SECOND, type DateOrder } from './dates.js';
import {
  chooseFold,
  foldedPosition,
  formatDuration,
  naturalPeriod,
  periodLength,
  plainFold,
  type Fold,
} from './fold.js';
import { readTimes, type Times } from './time-column.js';
import { fitGrid, isIncidental, type Misfit, type TimeGrid } from './time-grid.js';
import { mayBeClockChange, zoneExplaining, zoneNamed, type TimeZone } from './time-zones.js';

export interface ScheduleOptions {
  period?: number | string;
  dateOrder?: DateOrder;
  timeZone?: string;
  /** Whether to look for days or weeks, and so for the hours in which there are never any rows. */
  folds: boolean;
  /** Whether the columns are numbers for the parts of the calendar. */
  isCalendar: boolean;
  /** Whether stamps in UTC may keep the clock of `timeZone`, as local midnights do. */
  followsZone?: boolean;
}

/** Its points are the times, rising. */
export interface Schedule {
  count: number;
  /** The point of each record. */
  points: Int32Array;
  /** In seconds, or in steps where the times have no unit. */
  timeAt: (point: number) => number;
  isCount: boolean;
  /** False in closed hours, such as the night of a metro. */
  isOpen: (point: number) => boolean;
  /** True in the hour that clocks skipped. */
  isSkipped: (point: number) => boolean;
  /** The cells of the time's columns. */
  spell: (point: number) => string[];
  /** The points in a day, a week or a year: the shortest of them that holds several, if it holds a whole number. */
  period?: number;
  /** Present where the points are evenly spaced. `firstWall` is what clocks showed at the first. */
  even?: { grid: TimeGrid; fold: Fold | undefined; firstWall: number };
}

/** What a schedule is made from. */
interface Source {
  table: Texts;
  columns: readonly number[];
  times: Times;
  moments: Moments;
  /** The zone that the options name. */
  zone: TimeZone | undefined;
  warn: Warn;
}

/** A grid with its fold. It counts elapsed time if `isElapsed`, and otherwise what the clocks showed. */
interface Steps {
  grid: TimeGrid;
  fold: Fold | undefined;
  isElapsed: boolean;
}

/** A series is refused if it would gain this many rows for each that it has, and more than a small table's worth. */
const MOST_ADDED_PER_ROW = 50;
const SMALL_TABLE = 2000;
/** Unless a `period` asks for it, absent rows may not make a table this many times as long, beyond a few. */
const MOST_GROWTH = 5;
const FEW_ROWS = 100;
const NO_STEP = 'The table keeps no regular step.';

export function findSchedule(
  table: Texts,
  columns: readonly number[],
  series: Series,
  options: ScheduleOptions,
  warn: Warn,
): Schedule {
  const times = options.isCalendar ? readCalendar(table, columns) : readTimes(table, columns, options.dateOrder);
  const zone = zoneNamed(options.timeZone);
  const typed = resolveMoments(table, times, series, zone, warn);
  const moments = (options.followsZone && zone && onClockOf(zone, typed, times)) || typed;
  const source = { table, columns, times, zone, warn, moments };
  const steps = chooseSteps(source, options);
  const isForced = options.period !== undefined;
  if ('stray' in steps) {
    const step = times.isCount ? steps.step : formatDuration(steps.step);
    const fault = `${describe(source, steps.stray)} is off the usual step of ${step}.`;
    if (isForced) throw ambiguous(`${fault} Correct it, or leave out \`period\` to take the times as they are.`);
    warn(`${steps.isRare ? fault : NO_STEP} The times were taken as they are, and no rows are added.`);
    return unevenSchedule(source);
  }
  const objection = isForced ? undefined : objectionTo(source, steps);
  if (objection === undefined) return evenSchedule(source, steps, options);
  warn(`${objection} The times were taken as they are. To add a row for every step between them, give \`period\`.`);
  return unevenSchedule(source);
}

/** The same instants as a zone's clocks showed them, if the stamps tell their instants. */
function onClockOf(zone: TimeZone, moments: Moments, { stamps }: Times): Moments | undefined {
  if (stamps[0].offset === undefined) return undefined;
  const levels = moments.levels.map((moment) => {
    const offset = zone.offsetAt(instantOf(moment));
    return { ...moment, wall: instantOf(moment) + offset, offset };
  });
  return { ...moments, levels, zone };
}

function unevenSchedule({ table, columns, times, moments }: Source): Schedule {
  const { levels, codes, firsts } = mergeLevels(moments, instantOf);
  const order = range(levels.length).sort((a, b) => levels[a] - levels[b]);
  const pointOf = new Int32Array(order.length);
  order.forEach((level, point) => (pointOf[level] = point));
  return {
    count: order.length,
    points: codes.map((level) => pointOf[level]),
    timeAt: (point) => levels[order[point]] / (times.isCount ? 1 : SECOND),
    isCount: times.isCount,
    isOpen: () => true,
    isSkipped: () => false,
    spell: (point) => columns.map((column) => table.cell(firsts[order[point]], column)),
  };
}

function evenSchedule(source: Source, steps: Steps, options: ScheduleOptions): Schedule {
  const { table, columns, times, moments } = source;
  const { grid, fold, isElapsed } = steps;
  checkJumps(source, grid);

  // The moment at each point, or else the last one before it.
  const nearest = new Int32Array(grid.count).fill(-1);
  grid.points.forEach((point, level) => (nearest[point] = level));
  const isPresent = Uint8Array.from(nearest, (level) => Number(level >= 0));
  for (let point = 1; point < grid.count; point++) if (!isPresent[point]) nearest[point] = nearest[point - 1];
  const wallAt = (point: number): number => {
    const time = grid.timeAt(point);
    return isElapsed ? time + (moments.zone?.offsetAt(time) ?? moments.levels[nearest[point]].offset) : time;
  };
  const isLocal = !isElapsed && !times.isCount && times.stamps[0].offset === undefined;
  const zone = isLocal ? (source.zone ?? zoneOfSkippedHours(source, grid)) : undefined;
  const isSkipped = (point: number): boolean => !isPresent[point] && zone?.offsetsOf(grid.timeAt(point)).length === 0;
  const spellNew = newTimeSpeller(source, isElapsed ? grid.timeAt : undefined);

  warnOfSteps(source, steps, options);
  return {
    count: grid.count,
    points: moments.codes.map((level) => grid.points[level]),
    timeAt: (point) => grid.timeAt(point) / (times.isCount ? 1 : SECOND),
    isCount: times.isCount,
    isOpen: (point) => foldedPosition(fold, grid.count, point) >= 0,
    isSkipped,
    spell: (point) =>
      isPresent[point]
        ? columns.map((column) => table.cell(moments.firsts[nearest[point]], column))
        : spellNew(point, wallAt(point), moments.levels[nearest[point]].spelling),
    period: times.isCount ? undefined : naturalPeriod(grid),
    even: { grid, fold, firstWall: wallAt(0) },
  };
}

/**
 * Spells a time that the table lacks, as the one at index `neighbour` is spelled. Where stamps with offsets follow a
 * zone's clock, it is the zone that tells the instant, and the stamp has the zone's offset if any other has.
 */
function newTimeSpeller(
  { times: { stamps, spell }, moments: { zone } }: Source,
  instantAt: ((point: number) => number) | undefined,
): (point: number, wall: number, neighbour: number) => string[] {
  if (!zone || stamps[0].offset === undefined) return (_, wall, neighbour) => spell(wall, neighbour);
  const spellings = new Map(stamps.map(({ offset }, spelling) => [offset, spelling]));
  return (point, wall, neighbour) => {
    const instant = instantAt?.(point) ?? wall - (zone.offsetsOf(wall).at(0) ?? zone.offsetAt(wall - DAY));
    const spelling = spellings.get(wall - instant) ?? neighbour;
    return spell(instant + (stamps[spelling].offset ?? 0), spelling);
  };
}

/**
 * Where the offset changes, elapsed time has a place for every row and for every absent one. The clock's time is used
 * instead where the rows follow it: every three hours by the clock, say, or in the same opening hours.
 */
function chooseSteps(source: Source, { period, folds }: ScheduleOptions): Steps | Misfit {
  const { times, moments } = source;
  const { levels } = moments;
  const [walls, instants] = [levels.map(({ wall }) => wall), levels.map(instantOf)];
  const first = levels.reduce((earliest, next) => (instantOf(next) < instantOf(earliest) ? next : earliest));
  const stepsOf = (grid: TimeGrid, isElapsed: boolean): Steps => {
    if (!folds) return { grid, isElapsed, fold: undefined };
    if (!times.isCount)
      return { grid, isElapsed, fold: chooseFold(grid, grid.timeAt(0) + (isElapsed ? first.offset : 0), period) };
    const fold = period === undefined ? undefined : plainFold(periodLength(period, undefined), grid.count);
    return { grid, isElapsed, fold };
  };

  const changes = levels.some(({ offset }) => offset !== first.offset);
  const usual = fitGrid(changes ? instants : walls, times.isCount);
  const local = changes && new Set(walls).size === new Set(instants).size ? fitGrid(walls, false) : undefined;
  if (local && 'count' in local) {
    if (!('count' in usual) || (local.step ?? Infinity) > (usual.step ?? Infinity)) return stepsOf(local, false);
    const steps = stepsOf(local, false);
    if (steps.fold && steps.fold.open < steps.fold.length) return steps;
  }
  return 'count' in usual ? stepsOf(usual, changes) : usual;
}

function describe({ table, times, moments }: Source, level: number): string {
  return `${table.place(moments.firsts[level])}: ${quoted(times.texts.levels[moments.levels[level].spelling])}`;
}

/** The longest stretch without rows: its steps, the times on its thinner side, and where it is, for a message. */
function longestJump(source: Source, { points }: TimeGrid): { absent: number; beyond: number; text: string } {
  const order = range(points.length).sort((a, b) => points[a] - points[b]);
  const jumpBefore = (at: number): number => points[order[at]] - points[order[at - 1]] - 1;
  let longest = 1;
  for (let at = 2; at < order.length; at++) if (jumpBefore(at) > jumpBefore(longest)) longest = at;
  const before = source.table.where(source.moments.firsts[order[longest - 1]]);
  return {
    absent: jumpBefore(longest),
    beyond: Math.min(longest, order.length - longest),
    text: `${describe(source, order[longest])} comes ${jumpBefore(longest) + 1} steps after the time on ${before}`,
  };
}

/** Why the rows that a grid lacks are not to be added, if they are not. */
function objectionTo(source: Source, { grid, fold }: Steps): string | undefined {
  if (isIncidental(grid)) return NO_STEP;
  const rows = Math.round(grid.count * (fold ? fold.open / fold.length : 1));
  if (rows <= MOST_GROWTH * grid.points.length + FEW_ROWS) return undefined;
  const { absent, beyond, text } = longestJump(source, grid);
  // A lone time that is far from all others is mistyped, and `checkJumps` refuses it.
  if (beyond === 1 && isExcessive(absent, grid)) return undefined;
  return `${text}, and ${grid.points.length} times would become ${rows}.`;
}

function isExcessive(count: number, { points }: TimeGrid): boolean {
  return count > MOST_ADDED_PER_ROW * points.length + SMALL_TABLE;
}

/** A mistyped year would otherwise be answered with years of invented rows. */
function checkJumps(source: Source, grid: TimeGrid): void {
  const { points, count } = grid;
  if (count <= 2 * points.length) return;
  const { absent, text } = longestJump(source, grid);
  if (isExcessive(count, grid)) {
    throw ambiguous(`${text}, so ${points.length} times would become ${count}. Correct it, or split the table there.`);
  }
  if (absent > points.length) source.warn(`${text}. All the rows between are gaps.`);
}

/** The zone whose spring change explains a hole of exactly one hour, if there is such a hole. */
function zoneOfSkippedHours(source: Source, { step, points, timeAt }: TimeGrid): TimeZone | undefined {
  if (step === undefined || HOUR % step !== 0) return undefined;
  const present = new Set(points);
  const perHour = HOUR / step;
  const walls = [...present].map(timeAt);
  for (const [level, point] of points.entries()) {
    const start = timeAt(point + 1);
    if (start % HOUR !== 0 || !present.has(point + 1 + perHour) || !mayBeClockChange(start)) continue;
    if (range(perHour).some((slot) => present.has(point + 1 + slot))) continue;
    const zone = zoneExplaining([start], 0, walls);
    if (!zone) continue;
    source.warn(
      `${describe(source, level)} is followed by the hour that daylight saving skips, so no rows are added for it. ` +
        'If it is a gap, set `timeZone` to UTC.',
    );
    return zone;
  }
  return undefined;
}

function warnOfSteps({ times, warn }: Source, { grid, fold }: Steps, { period }: ScheduleOptions): void {
  if (grid.isRounded) warn('The timestamps are slightly uneven. Each row was placed at the nearest step.');
  if (grid.step === undefined || times.isCount || !fold || fold.open === fold.length || period !== undefined) return;
  const closed = formatDuration((fold.length - fold.open) * grid.step);
  warn(
    `The same ${closed} of every ${fold.name} have no rows and were left out. To fill them, set \`period\` to 1${fold.name[0]}.`,
  );
}

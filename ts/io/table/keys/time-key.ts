import type { Axis } from '../../dataset.js';
import { ambiguous } from '../../support/refusals.js';
import { DAY, HOUR, SECOND } from '../cells/dates.js';
import { mergeLevels, range } from '../collections.js';
import { readCalendar } from '../layout/calendar.js';
import type { Frame } from '../layout/frame.js';
import { readTimes, type Times } from '../layout/time-column.js';
import { quoted, type Warn } from '../messages.js';
import type { TableOptions } from '../options.js';
import { resolveMoments, type Moment, type Moments, type Series } from './clock-changes.js';
import {
  chooseFold,
  naturalPeriod,
  foldedPosition,
  foldedShape,
  formatDuration,
  periodLength,
  plainFold,
  type Fold,
} from './fold.js';
import type { Key } from './key.js';
import { orderedKey } from './label-key.js';
import { fitGrid, isIncidental, type Grid, type Misfit } from './time-grid.js';
import { mayBeClockChange, TimeZone, zoneExplaining } from './time-zones.js';

interface TimeOptions extends TableOptions {
  /** Whether time is to make two axes. */
  folds: boolean;
  isCalendar: boolean;
}

/** What a key of times is made from. */
interface Source {
  frame: Frame;
  times: Times;
  moments: Moments;
  /** The zone that the options name. */
  zone: TimeZone | undefined;
  warn: Warn;
}

/** A grid with its fold. It counts elapsed time if `isElapsed`, and otherwise what the clocks showed. */
interface Timeline {
  grid: Grid;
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

const instantOf = ({ wall, offset }: Moment): number => wall - offset;

function readSource(frame: Frame, times: Times, series: Series, options: TableOptions, warn: Warn): Source {
  const zone = options.timeZone === undefined ? undefined : new TimeZone(options.timeZone);
  return { frame, times, zone, warn, moments: resolveMoments(frame, times, series, zone, warn) };
}

/** A key whose points are the dates or times that occur, in the order of time. */
export function dateKey(frame: Frame, column: number, series: Series, options: TableOptions, warn: Warn): Key {
  const times = readTimes(frame, [column], options.dateOrder);
  const instants = mergeLevels(readSource(frame, times, series, options, warn).moments, instantOf);
  const grid = fitGrid(instants.levels, false);
  if ('count' in grid && grid.count > instants.levels.length) {
    warn(
      `Column ${frame.title(column)} skips ${grid.count - instants.levels.length} of its ${grid.count} steps. No rows are added for them.`,
    );
  }
  const order = range(instants.levels.length).sort((a, b) => instants.levels[a] - instants.levels[b]);
  return { ...orderedKey(frame, column, instants, order), timeAt: (point) => instants.levels[order[point]] / SECOND };
}

/** A key of evenly spaced points from the first time to the last, or else of the times that occur. */
export function timeKey(frame: Frame, columns: number[], series: Series, options: TimeOptions, warn: Warn): Key {
  const times = options.isCalendar ? readCalendar(frame, columns) : readTimes(frame, columns, options.dateOrder);
  const source = readSource(frame, times, series, options, warn);
  const timeline = chooseTimeline(source, options);
  const isForced = options.period !== undefined;
  if ('stray' in timeline) {
    const step = times.isCount ? timeline.step : formatDuration(timeline.step);
    const fault = `${describe(source, timeline.stray)} is off the usual step of ${step}.`;
    if (isForced) throw ambiguous(`${fault} Correct it, or leave out \`period\` to take the times as they are.`);
    warn(`${timeline.isRare ? fault : NO_STEP} The times were taken as they are, and no rows are added.`);
    return unevenKey(source, columns);
  }
  const objection = isForced ? undefined : objectionTo(source, timeline);
  if (objection === undefined) return evenKey(source, columns, timeline, options);
  warn(`${objection} The times were taken as they are. To add a row for every step between them, give \`period\`.`);
  return unevenKey(source, columns);
}

function unevenKey({ frame, times, moments }: Source, columns: number[]): Key {
  const { levels, codes, firsts } = mergeLevels(moments, instantOf);
  const order = range(levels.length).sort((a, b) => levels[a] - levels[b]);
  const pointOf = new Int32Array(order.length);
  order.forEach((level, point) => (pointOf[level] = point));
  const spell = (point: number): string[] => columns.map((column) => frame.cell(firsts[order[point]], column));
  return {
    columns,
    count: order.length,
    points: codes.map((level) => pointOf[level]),
    shape: [order.length],
    axes: () => [{ name: 'time', labels: order.map((_, point) => spell(point).join(' ')) }],
    position: (point) => point,
    spell,
    timeAt: (point) => levels[order[point]] / (times.isCount ? 1 : SECOND),
    isCount: times.isCount,
    isUneven: true,
  };
}

function evenKey(source: Source, columns: number[], timeline: Timeline, options: TimeOptions): Key {
  const { frame, times, moments } = source;
  const { grid, fold, isElapsed } = timeline;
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
  const spell = (point: number): string[] => {
    const level = nearest[point];
    if (isPresent[point]) return columns.map((column) => frame.cell(moments.firsts[level], column));
    return times.spell(wallAt(point), moments.levels[level].spelling);
  };

  warnOfTimeline(source, timeline, options);
  return {
    columns,
    count: grid.count,
    points: moments.codes.map((level) => grid.points[level]),
    shape: foldedShape(fold, grid.count),
    axes: () =>
      fold
        ? foldedAxes(timeline, fold, times.isCount ? undefined : wallAt(0))
        : [{ name: 'time', labels: range(grid.count).map((point) => spell(point).join(' ')) }],
    position: (point) => (isSkipped(point) ? -1 : foldedPosition(fold, grid.count, point)),
    spell,
    timeAt: (point) => grid.timeAt(point) / (times.isCount ? 1 : SECOND),
    isCount: times.isCount,
    period: times.isCount ? undefined : naturalPeriod(grid),
  };
}

/** The key of a table that has none: its rows, in their order. */
export function rowKey(count: number, period: number | string | undefined): Key {
  const fold = period === undefined ? undefined : plainFold(periodLength(period, undefined), count);
  return {
    columns: [],
    count,
    points: Int32Array.from(range(count)),
    shape: foldedShape(fold, count),
    axes: () => (fold ? [{ name: 'time' }, { name: 'period' }] : [{ name: 'row' }]),
    position: (point) => foldedPosition(fold, count, point),
    spell: () => [],
  };
}

/**
 * Where the offset changes, elapsed time has a place for every row and for every absent one. The clock's time is used
 * instead where the rows follow it: every three hours by the clock, say, or in the same opening hours.
 */
function chooseTimeline(source: Source, { period, folds }: TimeOptions): Timeline | Misfit {
  const { times, moments } = source;
  const { levels } = moments;
  const [walls, instants] = [levels.map(({ wall }) => wall), levels.map(instantOf)];
  const first = levels.reduce((earliest, next) => (instantOf(next) < instantOf(earliest) ? next : earliest));
  const timelineOf = (grid: Grid, isElapsed: boolean): Timeline => {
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
    if (!('count' in usual) || (local.step ?? Infinity) > (usual.step ?? Infinity)) return timelineOf(local, false);
    const timeline = timelineOf(local, false);
    if (timeline.fold && timeline.fold.open < timeline.fold.length) return timeline;
  }
  return 'count' in usual ? timelineOf(usual, changes) : usual;
}

function describe({ frame, times, moments }: Source, level: number): string {
  return `Line ${frame.line(moments.firsts[level])}: ${quoted(times.texts.levels[moments.levels[level].spelling])}`;
}

/** The longest stretch without rows: its steps, the times on its thinner side, and where it is, for a message. */
function longestJump(source: Source, { points }: Grid): { absent: number; beyond: number; text: string } {
  const order = range(points.length).sort((a, b) => points[a] - points[b]);
  const jumpBefore = (at: number): number => points[order[at]] - points[order[at - 1]] - 1;
  let longest = 1;
  for (let at = 2; at < order.length; at++) if (jumpBefore(at) > jumpBefore(longest)) longest = at;
  const line = source.frame.line(source.moments.firsts[order[longest - 1]]);
  return {
    absent: jumpBefore(longest),
    beyond: Math.min(longest, order.length - longest),
    text: `${describe(source, order[longest])} comes ${jumpBefore(longest) + 1} steps after the time on line ${line}`,
  };
}

/** Why the rows that a grid lacks are not to be added, if they are not. */
function objectionTo(source: Source, { grid, fold }: Timeline): string | undefined {
  if (isIncidental(grid)) return NO_STEP;
  const rows = Math.round(grid.count * (fold ? fold.open / fold.length : 1));
  if (rows <= MOST_GROWTH * grid.points.length + FEW_ROWS) return undefined;
  const { absent, beyond, text } = longestJump(source, grid);
  // A lone time that is far from all others is mistyped, and `checkJumps` refuses it.
  if (beyond === 1 && isExcessive(absent, grid)) return undefined;
  return `${text}, and ${grid.points.length} times would become ${rows}.`;
}

function isExcessive(count: number, { points }: Grid): boolean {
  return count > MOST_ADDED_PER_ROW * points.length + SMALL_TABLE;
}

/** A mistyped year would otherwise be answered with years of invented rows. */
function checkJumps(source: Source, grid: Grid): void {
  const { points, count } = grid;
  if (count <= 2 * points.length) return;
  const { absent, text } = longestJump(source, grid);
  if (isExcessive(count, grid)) {
    throw ambiguous(`${text}, so ${points.length} times would become ${count}. Correct it, or split the table there.`);
  }
  if (absent > points.length) source.warn(`${text}. All the rows between are gaps.`);
}

/** The zone whose spring change explains a hole of exactly one hour, if there is such a hole. */
function zoneOfSkippedHours(source: Source, { step, points, timeAt }: Grid): TimeZone | undefined {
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

function warnOfTimeline({ times, warn }: Source, { grid, fold }: Timeline, { period, folds }: TimeOptions): void {
  if (grid.isRounded) warn('The timestamps are slightly uneven. Each row was placed at the nearest step.');
  if (grid.step === undefined || times.isCount) return;
  if (fold && fold.open < fold.length && period === undefined) {
    const closed = formatDuration((fold.length - fold.open) * grid.step);
    warn(
      `The same ${closed} of every ${fold.name} have no rows and were left out. To fill them, set \`period\` to 1${fold.name[0]}.`,
    );
  }
  if (folds && !fold && grid.step < DAY && grid.count > 1) {
    warn(`A day is not a whole number of steps of ${formatDuration(grid.step)}. To fold the rows, give \`period\`.`);
  }
}

/** Slots are labelled with their time of day, and periods with their start, by the clock of the first row. */
function foldedAxes({ grid: { step, count } }: Timeline, fold: Fold, firstWall: number | undefined): Axis[] {
  if (step === undefined || firstWall === undefined) return [{ name: 'time' }, { name: fold.name }];
  const isoAt = (cell: number): string => new Date(firstWall + (cell - fold.lead) * step).toISOString();
  const clockEnd = step % 60_000 === 0 ? 16 : step % 1000 === 0 ? 19 : 23;
  const [slots, periods] = foldedShape(fold, count);
  const starts = range(periods).map((period) =>
    isoAt(period * fold.length).slice(0, fold.name === 'period' ? clockEnd : 10),
  );
  const time = fold.name === 'day' ? { labels: range(slots).map((slot) => isoAt(slot).slice(11, clockEnd)) } : {};
  return [
    { name: 'time', ...time },
    { name: fold.name, labels: starts },
  ];
}

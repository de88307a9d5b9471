import type { Axis } from '../../dataset.js';
import { ambiguous } from '../../support/refusals.js';
import { DAY, HOUR, SECOND } from '../cells/dates.js';
import { mergeLevels, range } from '../collections.js';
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
import { fitGrid, type Grid } from './time-grid.js';
import { mayBeClockChange, TimeZone, zoneExplaining } from './time-zones.js';

interface TimeOptions extends TableOptions {
  /** Whether time is to make two axes. */
  folds: boolean;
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

const instantOf = ({ wall, offset }: Moment): number => wall - offset;

function readSource(frame: Frame, columns: number[], series: Series, options: TableOptions, warn: Warn): Source {
  const times = readTimes(frame, columns, options.dateOrder);
  const zone = options.timeZone === undefined ? undefined : new TimeZone(options.timeZone);
  return { frame, times, zone, warn, moments: resolveMoments(frame, times, series, zone, warn) };
}

/** A key whose points are the dates or times that occur, in the order of time. */
export function dateKey(frame: Frame, column: number, series: Series, options: TableOptions, warn: Warn): Key {
  const instants = mergeLevels(readSource(frame, [column], series, options, warn).moments, instantOf);
  const grid = fitGrid(instants.levels, false);
  if ('count' in grid && grid.count > instants.levels.length) {
    warn(
      `Column ${frame.title(column)} skips ${grid.count - instants.levels.length} of its ${grid.count} steps. No rows are added for them.`,
    );
  }
  const order = range(instants.levels.length).sort((a, b) => instants.levels[a] - instants.levels[b]);
  return { ...orderedKey(frame, column, instants, order), timeAt: (point) => instants.levels[order[point]] / SECOND };
}

/** A key whose points are evenly spaced from the first time to the last. */
export function timeKey(frame: Frame, columns: number[], series: Series, options: TimeOptions, warn: Warn): Key {
  const source = readSource(frame, columns, series, options, warn);
  const { times, moments } = source;
  const timeline = chooseTimeline(source, options);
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
function chooseTimeline(source: Source, { period, folds }: TimeOptions): Timeline {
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
  if ('count' in usual) return timelineOf(usual, changes);
  const step = times.isCount ? usual.step : formatDuration(usual.step);
  throw ambiguous(
    `${describe(source, usual.stray)} is off the step of ${step} that the other times keep. ` +
      'Correct it, or set `keys` to [] to take the rows in their order.',
  );
}

function describe({ frame, times, moments }: Source, level: number): string {
  return `Line ${frame.line(moments.firsts[level])}: ${quoted(times.texts.levels[moments.levels[level].spelling])}`;
}

/** A mistyped year would otherwise be answered with years of invented rows. */
function checkJumps(source: Source, { points, count }: Grid): void {
  if (count <= 2 * points.length) return;
  const order = range(points.length).sort((a, b) => points[a] - points[b]);
  const jumpBefore = (at: number): number => points[order[at]] - points[order[at - 1]] - 1;
  let longest = 1;
  for (let at = 2; at < order.length; at++) if (jumpBefore(at) > jumpBefore(longest)) longest = at;
  const { frame, moments } = source;
  const jump = `${describe(source, order[longest])} comes ${jumpBefore(longest) + 1} steps after the time on line ${frame.line(moments.firsts[order[longest - 1]])}`;
  if (count > MOST_ADDED_PER_ROW * points.length + SMALL_TABLE) {
    throw ambiguous(`${jump}, so ${points.length} times would become ${count}. Correct it, or split the table there.`);
  }
  if (jumpBefore(longest) > points.length) source.warn(`${jump}. All the rows between are gaps.`);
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

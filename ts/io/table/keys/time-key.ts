import { mergeLevels, range } from '../../../table/collections.js';
import type { Warn } from '../../../table/messages.js';
import { instantOf, resolveMoments, type Series } from '../../../table/time/clock-changes.js';
import { DAY, SECOND } from '../../../table/time/dates.js';
import {
  foldedPosition,
  foldedShape,
  formatDuration,
  periodLength,
  plainFold,
  type Fold,
} from '../../../table/time/fold.js';
import { findSchedule, type ScheduleOptions } from '../../../table/time/schedule.js';
import { readTimes } from '../../../table/time/time-column.js';
import { fitGrid, type TimeGrid } from '../../../table/time/time-grid.js';
import { zoneNamed } from '../../../table/time/time-zones.js';
import type { Axis } from '../../dataset.js';
import type { Frame } from '../layout/frame.js';
import type { TableReadOptions } from '../options.js';
import type { Key } from './key.js';
import { orderedKey } from './label-key.js';

/** A key whose points are the dates or times that occur, in the order of time. */
export function dateKey(frame: Frame, column: number, series: Series, options: TableReadOptions, warn: Warn): Key {
  const times = readTimes(frame, [column], options.dateOrder);
  const instants = mergeLevels(resolveMoments(frame, times, series, zoneNamed(options.timeZone), warn), instantOf);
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
export function timeKey(frame: Frame, columns: number[], series: Series, options: ScheduleOptions, warn: Warn): Key {
  const { even, isOpen, isSkipped, ...schedule } = findSchedule(frame, columns, series, options, warn);
  const { count, spell, isCount } = schedule;
  const [step, fold] = [even?.grid.step, even?.fold];
  if (options.folds && !fold && !isCount && step !== undefined && step < DAY && count > 1) {
    warn(`A day is not a whole number of steps of ${formatDuration(step)}. To fold the rows, give \`period\`.`);
  }
  return {
    ...schedule,
    columns,
    shape: foldedShape(fold, count),
    axes: () =>
      even && fold
        ? foldedAxes(even.grid, fold, isCount ? undefined : even.firstWall)
        : [{ name: 'time', labels: range(count).map((point) => spell(point).join(' ')) }],
    position: (point) => (isOpen(point) && !isSkipped(point) ? foldedPosition(fold, count, point) : -1),
    isUneven: !even,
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

/** Slots are labelled with their time of day, and periods with their start, by the clock of the first row. */
function foldedAxes({ step, count }: TimeGrid, fold: Fold, firstWall: number | undefined): Axis[] {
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

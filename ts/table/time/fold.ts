import { parseDuration } from '../../base/duration.js';
import { DtnnError } from '../../base/errors.js';
import { DAY, HOUR, MINUTE, SECOND } from './dates.js';
import { quoted } from '../messages.js';
import { modulo, type TimeGrid } from './time-grid.js';

/** How a series is cut into periods that lie side by side. */
export interface Fold {
  /** The points in a period. */
  length: number;
  /** How many of them, from its start, are in the tensor. The rest are hours in which there are never any rows. */
  open: number;
  /** The padding before the first point. */
  lead: number;
  name: 'day' | 'week' | 'period';
}

const WEEK = 7 * DAY;
const UNITS = [WEEK, DAY, HOUR, MINUTE, SECOND];
/** Fewer days, or a shorter stretch, may lack the same rows by accident. */
const LEAST_DAYS_FOR_CLOSING = 3;
const SHORTEST_CLOSING = 2 * HOUR;

export function formatDuration(duration: number): string {
  const unit = UNITS.findIndex((length) => duration % length === 0);
  return unit < 0 ? `${duration} ms` : `${duration / UNITS[unit]} ${['w', 'd', 'h', 'min', 's'][unit]}`;
}

/** The number of points in a period. `step` is their spacing in time, if they have one. */
export function periodLength(period: number | string, step: number | undefined): number {
  const invalid = (reason: string): DtnnError =>
    new DtnnError('INVALID_OPTION', `The period ${quoted(String(period))} ${reason}.`);
  const seconds = parseDuration(String(period));
  if (seconds === undefined) {
    const rows = /^\s*[\d.]+\s*$/.test(String(period)) ? Number(period) : NaN;
    if (rows > 0 && Number.isSafeInteger(rows)) return rows;
    throw invalid('is neither a number of rows nor a duration such as 30min, 12h, 1d or 1w');
  }
  if (step === undefined) throw invalid('needs evenly spaced timestamps. Give a number of rows');
  const length = Math.round(seconds * SECOND) / step;
  if (!Number.isInteger(length)) throw invalid(`is not a whole number of the table's steps of ${formatDuration(step)}`);
  return length;
}

/** The points in a day, in a week of daily rows, or in a year of monthly ones. */
export function naturalPeriod({ step, timeAt }: TimeGrid): number | undefined {
  const months = Math.round((timeAt(1) - timeAt(0)) / (30.4 * DAY));
  const period = step === undefined ? 12 / months : (step === DAY ? WEEK : DAY) / step;
  return Number.isInteger(period) && period > 1 ? period : undefined;
}

/** A fold that starts at the first point. A series no longer than one period is not padded. */
export function plainFold(length: number, count: number): Fold {
  return { length: Math.min(length, count), open: Math.min(length, count), lead: 0, name: 'period' };
}

/** By day, or by week for daily rows, unless there is a `period`. `firstWall` is what clocks showed at the first point. */
export function chooseFold(grid: TimeGrid, firstWall: number, period: number | string | undefined): Fold | undefined {
  const { step, count } = grid;
  if (step === undefined || count === 1) {
    return period === undefined ? undefined : plainFold(count === 1 ? 1 : periodLength(period, step), count);
  }
  const calendarFold = (length: number): Fold => {
    const duration = length * step;
    const name = duration === DAY ? 'day' : duration === WEEK ? 'week' : 'period';
    const isAligned = count > length && (duration % DAY === 0 || DAY % duration === 0);
    const lead = isAligned ? Math.floor(modulo(firstWall, Math.min(duration, DAY)) / step) : 0;
    return { ...plainFold(length, count), lead, name };
  };
  const cycle = step === DAY && count >= 14 ? WEEK : DAY;
  const usual =
    step < cycle && cycle % step === 0 ? withoutClosedHours(calendarFold(cycle / step), grid, step) : undefined;
  if (period === undefined) return usual;
  const length = periodLength(period, step);
  return usual?.open === length ? usual : calendarFold(length);
}

/** Leaves out the longest stretch of the day in which no day has a row, such as a metro's night; or of the week. */
function withoutClosedHours(fold: Fold, { points, count }: TimeGrid, step: number): Fold {
  const { length, lead } = fold;
  if (count <= (LEAST_DAYS_FOR_CLOSING - 1) * length) return fold;
  const slots = [...new Set(points.map((point) => (point + lead) % length))].sort((a, b) => a - b);
  let [opening, closed] = [0, 0];
  slots.forEach((slot, index) => {
    const before = modulo(slot - slots[modulo(index - 1, slots.length)] - 1, length);
    if (before > closed) [opening, closed] = [slot, before];
  });
  // Where most rows are absent anyway, such a stretch comes about by chance.
  const open = length - closed;
  const days = count / length;
  const absentShare = Math.max(1 - new Set(points).size / (open * days), 0);
  const isChance = length * absentShare ** (closed * days) > 0.001;
  if (closed < 2 || closed * step < SHORTEST_CLOSING || isChance) return fold;
  return { ...fold, open, lead: modulo(lead - opening, length) };
}

export function foldedShape(fold: Fold | undefined, count: number): number[] {
  return fold ? [fold.open, Math.ceil((fold.lead + count) / fold.length)] : [count];
}

/** The row-major position of a point in `foldedShape`; -1 in closed hours. */
export function foldedPosition(fold: Fold | undefined, count: number, point: number): number {
  if (!fold) return point;
  const slot = (point + fold.lead) % fold.length;
  const periods = Math.ceil((fold.lead + count) / fold.length);
  return slot < fold.open ? slot * periods + Math.floor((point + fold.lead) / fold.length) : -1;
}

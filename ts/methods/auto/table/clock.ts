// When a table's rows are, and the cycles that they follow.
import { DtnnError } from '../../../base/errors.js';
import { quantile } from '../../../base/statistics.js';
import { areEven, JITTER } from '../../../pipeline/axes.js';
import type { Table } from '../../../table/table.js';

/** A period that is found within this share of a hinted one is the same. */
const SAME_PERIOD = 0.05;
/** A model of even steps does not suit this many rows whose steps are all this many times longer, or shorter. */
const OTHER_PACE = { rows: 8, factor: 1.5 };
export const MAX_PERIODS = 3;

/** A row's time is its moment less `origin`, in steps. */
export interface Clock {
  /** Null where the rows had no moments. */
  origin: number | null;
  step: number;
  unitless: boolean;
  isEven: boolean;
  /** The cycles that the columns may follow, rising, in steps. */
  periods: number[];
  /** The rows of a cycle, where the rows can be laid side by side in cycles. */
  fold: number | null;
}

/** The first row of each segment, and then the number of rows. A segment is a group's rows, or else all. */
export function startsOf({ rowCount, groups }: Table): number[] {
  const starts = [0];
  for (let row = 1; groups && row < rowCount; row++) if (groups.codes[row] !== groups.codes[row - 1]) starts.push(row);
  return [...starts, rowCount];
}

/** The steps between successive moments within each segment. A step to or from padding is NaN. */
function stepsOf(moments: ArrayLike<number>, starts: readonly number[]): Float64Array {
  const steps = new Float64Array(Math.max(starts[starts.length - 1] - starts[0] - (starts.length - 1), 0));
  for (let k = 1, n = 0; k < starts.length; k++) {
    for (let row = starts[k - 1] + 1; row < starts[k]; row++) steps[n++] = moments[row] - moments[row - 1];
  }
  return steps;
}

/** NaN if no step rises. */
function medianRise(steps: Float64Array): number {
  const isRise = (step: number): boolean => step > 0 && step < Infinity;
  if (isRise(steps[0]) && steps.every((step) => step === steps[0])) return steps[0];
  const rises = steps.filter(isRise);
  return rises.length > 0 ? quantile(rises, 0.5) : NaN;
}

/** The clock as the table gives it. `withPeriods` adds the cycles that the readings show. */
export function clockOf({ time, rowCount }: Table, starts: readonly number[]): Clock {
  const { moments = [], unitless = false, period = 0 } = time ?? {};
  const steps = moments.length > 0 ? stepsOf(moments, starts) : new Float64Array(0);
  const median = medianRise(steps);
  const isEven = areEven(steps, median);
  // The mean step keeps count of months over the years.
  let [total, count] = [0, 0];
  for (const each of steps) {
    if (!(Math.abs(each - median) <= JITTER * median)) continue;
    total += each;
    count++;
  }
  const step = (isEven ? total / count : median) || 1;
  let first = 0;
  while (Number.isNaN(moments[first])) first++;
  const origin = median > 0 && Number.isFinite(moments[first]) ? moments[first] - first * step + 0 : null;
  const periods = period >= 2 && 2 * period <= rowCount ? [period] : [];
  const isFolded = isEven && periods.length > 0 && Number.isInteger(period) && rowCount % period === 0;
  return { origin, step, unitless, isEven, periods, fold: isFolded ? period : null };
}

/** The longest few periods are no use beside a shorter one. */
export function withPeriods(clock: Clock, found: readonly number[]): Clock {
  const isNew = (period: number): boolean => clock.periods.every((known) => Math.abs(period / known - 1) > SAME_PERIOD);
  const periods = [...clock.periods, ...found.filter(isNew)].sort((a, b) => a - b).slice(0, MAX_PERIODS);
  return { ...clock, periods, fold: clock.fold ?? (clock.isEven ? (periods.find(Number.isInteger) ?? null) : null) };
}

/** The table's moments, if they are of the clock's kind. */
export function momentsOn({ origin, unitless }: Clock, { time }: Table): ArrayLike<number> | undefined {
  return origin !== null && (time?.unitless ?? false) === unitless ? time?.moments : undefined;
}

/** The time of each row. Without moments, each segment begins at 0. */
export function timesOf(table: Table, starts: readonly number[], clock: Clock): Float64Array {
  const times = new Float64Array(table.rowCount);
  const moments = momentsOn(clock, table);
  const timeAt = (row: number): number => ((moments?.[row] ?? NaN) - (clock.origin ?? 0)) / clock.step;
  for (let k = 1; k < starts.length; k++) {
    const [start, end] = [starts[k - 1], starts[k]];
    let first = start;
    while (moments && first < end - 1 && Number.isNaN(moments[first])) first++;
    const offset = Number.isFinite(timeAt(first)) ? Math.round(timeAt(first)) - first : -start;
    const isEven = !moments || areEven(stepsOf(moments, [start, end]), clock.step);
    for (let row = start; row < end; row++) times[row] = isEven ? row + offset : timeAt(row);
  }
  return times;
}

/** From one row to another of its segment. Rows at almost one moment still differ by their noise, so it has a floor. */
export function stepsBetween(times: Float64Array, from: number, to: number): number {
  return Math.max(Math.abs(times[to] - times[from]), 0.1);
}

/** What was learned of one step to the next does not hold at another pace. */
export function checkPace(table: Table, starts: readonly number[], clock: Clock): void {
  const moments = momentsOn(clock, table);
  const steps = moments && clock.isEven ? stepsOf(moments, starts).filter((step) => step > 0) : [];
  if (steps.length < OTHER_PACE.rows) return;
  const isSlower = steps.every((step) => step > OTHER_PACE.factor * clock.step);
  if (!isSlower && !steps.every((step) => step < clock.step / OTHER_PACE.factor)) return;
  const [own, fitted] = [quantile(steps, 0.5), clock.step].map(
    (step) => `${+step.toPrecision(4)}${clock.unitless ? '' : ' s'}`,
  );
  throw new DtnnError('MODEL_MISMATCH', `The rows are ${own} apart, but the model was fitted on rows ${fitted} apart.`);
}

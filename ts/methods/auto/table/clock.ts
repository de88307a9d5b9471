// When a table's rows are, and the cycles that they follow.
import { quantile } from '../../../base/statistics.js';
import { hintOf } from '../../../pipeline/axes.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { TableLayout } from '../route/tables.js';

/** Steps that are all within this share of the typical one are even. Months are. */
const JITTER = 0.12;
/** A period that is found within this share of a hinted one is the same. */
const SAME_PERIOD = 0.05;

export interface Clock {
  /** Of each row, in typical steps. Absent where the steps are even. */
  times?: Float64Array;
  /** The cycles that the columns may follow, rising, in steps. */
  periods: number[];
  /** The rows of a cycle, where the rows can be laid side by side in cycles. */
  fold?: number;
  /** The rows that only pad a fold. They are filled, but count in no error. */
  padding: number[];
}

export function hintedClock(problem: Problem, { rows }: TableLayout): Clock {
  if (rows.length === 2) {
    const [steps, cycles] = rows.map(({ length }) => length);
    const times = problem.fold?.times ?? [];
    const padding = times.flatMap((time, row) => (Number.isNaN(time) ? [row] : []));
    return { periods: cycles >= 2 ? [steps] : [], fold: steps, padding };
  }
  const { times, period = 0 } = hintOf(problem, rows[0]);
  const isOfUse = period >= 2 && 2 * period <= rows[0].length;
  return { times: times && unevenTimes(times), periods: isOfUse ? [period] : [], padding: [] };
}

function unevenTimes(times: readonly number[]): Float64Array | undefined {
  const steps = times.slice(1).map((time, row) => time - times[row]);
  const typical = quantile(steps, 0.5);
  const areRising = steps.every((step) => step > 0 && step < Infinity);
  if (!areRising || steps.every((step) => Math.abs(step - typical) <= JITTER * typical)) return undefined;
  return Float64Array.from(times, (time) => (time - times[0]) / typical);
}

/** The clock with the periods that the data shows too. The longest few are no use beside a shorter one. */
export function withPeriods(clock: Clock, found: readonly number[]): Clock {
  const isNew = (period: number): boolean => clock.periods.every((known) => Math.abs(period / known - 1) > SAME_PERIOD);
  const periods = [...clock.periods, ...found.filter(isNew)].sort((a, b) => a - b).slice(0, 3);
  return { ...clock, periods, fold: clock.fold ?? (clock.times ? undefined : periods.find(Number.isInteger)) };
}

// The gaps that the options `maxGap` and `exclude` leave empty.
import { parseDuration } from '../base/duration.js';
import { DtnnError } from '../base/errors.js';
import { quantile } from '../base/statistics.js';
import type { Rows } from './rows.js';
import type { Clock } from './time/clock.js';

/** Whether the rows [from, to) of the group in the rows [start, end) are a gap to leave empty. */
export type GapTest = (from: number, to: number, start: number, end: number) => boolean;

export function gapTest(
  { maxGap, exclude }: { maxGap?: number | string; exclude?: 'unobserved' },
  rows: Rows,
  clock: Clock | undefined,
): GapTest | undefined {
  if (maxGap === undefined && exclude === undefined) return undefined;
  const isLong: GapTest =
    typeof maxGap === 'string' ? lastsLonger(maxGap, rows, clock) : (from, to) => to - from > (maxGap ?? Infinity);
  return (from, to, start, end) =>
    (exclude !== undefined && from === start && to === end) || isLong(from, to, start, end);
}

/**
 * A gap lasts from the reading before it to the reading after, less one usual step, so six hourly gaps are six hours.
 * Closed hours do not count.
 */
function lastsLonger(duration: string, { steps, groups, areEven }: Rows, clock: Clock | undefined): GapTest {
  if (!clock || clock.unitless) {
    const message = `The option \`maxGap\` is ${duration}, but the data has no dates or times. Give a number of steps.`;
    throw new DtnnError('INVALID_OPTION', message);
  }
  const timeOf = (row: number): number => clock.moments[steps[row]];
  const usualSteps = new Map<number, number>();
  return (from, to, start, end) => {
    let usual = usualSteps.get(groups[start]);
    if (usual === undefined) {
      const lengths = Array.from(
        { length: end - start - 1 },
        (_, nth) => timeOf(start + nth + 1) - timeOf(start + nth),
      );
      usualSteps.set(groups[start], (usual = lengths.length > 0 ? quantile(lengths, 0.5) : 0));
    }
    const before = from > start ? timeOf(from - 1) : timeOf(start) - usual;
    const after = to < end ? timeOf(to) : timeOf(end - 1) + usual;
    // Stamps in floating point are seldom exactly a step apart.
    return (areEven ? (to - from) * usual : after - before - usual) > Number(parseDuration(duration)) + usual / 1000;
  };
}

/** Calls `visit` as a `GapTest` is called, for each run of rows within one group that `isGap` holds for. */
export function forEachGap(
  { count, groups }: Pick<Rows, 'count' | 'groups'>,
  isGap: (row: number) => boolean,
  visit: (...gap: Parameters<GapTest>) => void,
): void {
  for (let start = 0, end = 0; start < count; start = end) {
    while (end < count && groups[end] === groups[start]) end++;
    for (let from = start, to = start; from < end; from = ++to) {
      while (to < end && isGap(to)) to++;
      if (to > from) visit(from, to, start, end);
    }
  }
}

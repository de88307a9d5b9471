// Bad readings. A wild one lies far outside its variable's range. A spike lies within it, but leaps away from its
// neighbours in time, and straight back.
import { clamp, quantile } from '../../../base/statistics.js';
import type { FloatArray } from '../../../base/tensor.js';
import type { Run } from '../../../pipeline/run.js';
import { isNumeric, warpTransform } from './coding.js';
import type { Errand } from './jobs.js';
import type { Description } from './variable.js';
import type { Warp } from './warps.js';

/** A later reading is wild this many times the width of the range beyond it. */
const FENCE_WIDTHS = 8;
/** This many successive readings beyond a fence are an event, unless they are equal, as an undeclared marker's are. */
const LEAST_EVENT = 3;
/** Variables that leap within this many rows of one another do so at once. */
const AT_ONCE = 2;

/** What makes a reading of one variable bad. */
export interface Screen {
  fences: [number, number];
  /** Null for a variable that is not searched for spikes. */
  leaps: {
    /** The scale on which its steps are most alike, and the least reading that it was chosen for. */
    warp: Warp;
    lowest: number;
    /** A leap of size 1, on that scale. */
    unit: number;
    /** The size from which a leap is a spike. Null where leaps are part of the variable's nature. */
    least: number | null;
  } | null;
}

/** A reading that stands off its neighbours. */
export interface Leap {
  row: number;
  size: number;
}

/** The first screen of a variable. `fitSpikes` and `leapErrand` fit the rest of it. */
export function screenOf({ coding, tame }: Description, readings: FloatArray, seeksSpikes: boolean): Screen {
  const { range, kind } = coding;
  const isFenced = coding.features.length > 0 && kind !== 'class' && kind !== 'cumulative';
  const [low, high] = [-1, 1].map((side, end) => {
    let fence = side * range[end] + (isFenced ? FENCE_WIDTHS * (range[1] - range[0]) : Infinity);
    const edge = side * (tame[end] ?? NaN);
    for (let row = 0; row < readings.length && tame[end] !== null; row++) {
      if (side * readings[row] > edge) fence = Math.min(fence, edge / 2 + (side * readings[row]) / 2);
    }
    return clamp(side * fence, -Number.MAX_VALUE, Number.MAX_VALUE) + 0;
  });
  const hasLeaps = seeksSpikes && isNumeric(coding);
  const leaps = hasLeaps ? { warp: coding.features[0].even.warp, lowest: range[0], unit: 0, least: null } : null;
  return { fences: [low, high], leaps };
}

/** The rows of the wild readings, and of those that lie beyond a fence but are an event. `starts` is for a series. */
export async function findWild(
  readings: FloatArray,
  { fences: [low, high] }: Screen,
  starts: readonly number[] | undefined,
  run: Run,
): Promise<{ wild: number[]; events: number[] }> {
  const stretches: number[][] = [];
  let [last, segment] = [-1, 0];
  await run.inSlices(readings.length, (start, end) => {
    for (let row = start; row < end; row++) {
      if (readings[row] < low || readings[row] > high) {
        while (starts && starts[segment + 1] <= row) segment++;
        const stretch = stretches.at(-1);
        if (starts && stretch?.at(-1) === last && last >= starts[segment]) stretch.push(row);
        else stretches.push([row]);
      }
      if (!Number.isNaN(readings[row])) last = row;
    }
  });
  const isEvent = (rows: readonly number[]): boolean =>
    rows.length >= LEAST_EVENT && new Set(rows.map((row) => readings[row])).size >= LEAST_EVENT;
  return { wild: stretches.filter((rows) => !isEvent(rows)).flat(), events: stretches.filter(isEvent).flat() };
}

/** Finds a variable's leaps, but for those of its events. With `isFit`, it sets their unit too. */
export function leapErrand(
  { readings, events, leaps: found }: { readings: FloatArray; events: readonly number[]; leaps: Leap[] },
  leaps: NonNullable<Screen['leaps']>,
  starts: readonly number[],
  isFit: boolean,
): Errand {
  const transforms = warpTransform(leaps.warp, leaps.lowest);
  return {
    cost: 20 + 0.03 * readings.length,
    start: () => ({
      task: 'tableLeaps',
      inputs: { readings, transforms, starts, unit: isFit ? undefined : leaps.unit },
    }),
    take({ unit, rows, sizes }) {
      if (isFit) leaps.unit = unit[0];
      const real = new Set(events);
      rows.forEach((row, n) => real.has(row) || found.push({ row, size: sizes[n] }));
    },
  };
}

/** For each row, the number of variables that leap at about that time. */
function countLeaping(leaps: readonly Leap[][], rows: number): Uint16Array {
  const leaping = new Uint16Array(rows);
  for (const own of leaps) {
    let next = 0;
    for (const { row } of own) {
      for (next = Math.max(next, row - AT_ONCE); next <= row + AT_ONCE && next < rows; next++) leaping[next]++;
    }
  }
  return leaping;
}

/** Sets each screen's least spike. Returns the number of variables that, by leaping at once, show an event to be real. */
export function fitSpikes(screens: readonly Screen[], leaps: readonly Leap[][], rows: number): number {
  const leaping = countLeaping(leaps, rows);
  const chance = leaping.reduce((total, count) => total + count, 0) / rows;
  const witnesses = chance < 0.25 ? 2 : 2 + Math.round(2 * chance);
  screens.forEach((screen, n) => {
    const own = leaps[n].filter(({ row }) => leaping[row] < witnesses);
    const from = (size: number): number[] => own.filter((leap) => leap.size >= size).map(({ row }) => row);
    // A bursty variable, such as rain, has ever more leaps of each smaller size. Spikes stand apart from the smaller.
    const least = [1, 2, 4].find((size) => from(size / 2).length < Math.max(2 * from(size).length, 1));
    if (screen.leaps) screen.leaps.least = least === undefined || recur(from(least)) ? null : least;
  });
  return witnesses;
}

/** For each variable, the rows of its spikes. */
export function findSpikes(
  screens: readonly Screen[],
  leaps: readonly Leap[][],
  rows: number,
  witnesses: number,
): number[][] {
  const leaping = countLeaping(leaps, rows);
  return leaps.map((own, n) => {
    const least = screens[n].leaps?.least ?? Infinity;
    return own.filter(({ row, size }) => size >= least && leaping[row] < witnesses).map(({ row }) => row);
  });
}

/** Whether many come at one spacing, as a nightly backup does. */
function recur(rows: readonly number[]): boolean {
  const spacings = rows.slice(1).map((row, n) => row - rows[n]);
  const typical = quantile(spacings, 0.4);
  return rows.length >= 4 && typical > 2 && spacings.filter((spacing) => spacing === typical).length > rows.length / 2;
}

// Which entries stay empty: those under the caller's mask, places that were never observed, and long runs of gaps.
import { parseDuration } from '../../base/duration.js';
import { DtnnError } from '../../base/errors.js';
import type { FloatArray } from '../../base/tensor.js';
import type { CommonOptions } from '../options.js';
import type { Problem } from '../problem.js';
import type { Run } from '../run.js';
import type { Axis } from '../tiles/layout.js';
import {
  axesBesides,
  longAxes,
  positionOf,
  positionsOf,
  sizeOf,
  stepsOf,
  typicalStep,
  type ResolvedAxes,
  type Time,
} from '../axes.js';

/** The longest axis of a bare array that passes for colours. */
export const MOST_COLOURS = 4;

export const INVERT_ADVICE = 'If that mask is the wrong way round, invert it.';
const AXIS_ADVICE = 'If an axis is time, name it with `axis`.';

export function excludesByTime({ exclude, maxGap }: CommonOptions): boolean {
  return exclude === 'unobserved' || maxGap !== undefined;
}

/** Adds the gaps that `exclude: 'unobserved'` and `maxGap` leave empty to those that the problem excludes already. */
export async function excludeGaps(
  problem: Problem,
  { exclude, maxGap }: CommonOptions,
  time: Time | undefined,
  run: Run,
): Promise<Problem> {
  const excluded = problem.excluded ?? new Uint8Array(problem.values.length);
  if (maxGap !== undefined) {
    if (!time)
      throw invalid(`The option \`maxGap\` counts along time, but no axis is known to be time. ${AXIS_ADVICE}`);
    await markLongRuns(problem, time, maxGap, excluded, run);
  }
  if (exclude === 'unobserved') {
    const within = axesOfPlace(problem, time);
    if (!within) {
      const cause = 'leaves out the places that no time or band shows, but no axis is known to be either';
      throw invalid(`The option \`exclude: 'unobserved'\` ${cause}. ${AXIS_ADVICE}`);
    }
    await markUnobserved(problem, within, excluded, run);
  }
  return { ...problem, excluded, timeAxes: time?.axes.map(({ number }) => Number(number)) };
}

function invalid(message: string): DtnnError {
  return new DtnnError('INVALID_OPTION', message);
}

/** The axes along which a place stays the same place: time, bands, samples and colours. Colours alone are not enough. */
export function axesOfPlace(problem: ResolvedAxes, time: Time | undefined): Axis[] | undefined {
  const others = axesBesides(problem, time?.axes ?? []);
  const main = [...(time?.axes ?? []), ...others.filter(({ role }) => role === 'band' || role === 'sample')];
  const mayBeColours = longAxes(problem).length === 4;
  const colours = others.filter(({ role, length }) =>
    role ? role === 'channel' : mayBeColours && length <= MOST_COLOURS,
  );
  return main.length > 0 ? [...main, ...colours] : undefined;
}

export function hasNoObservation(values: FloatArray, first: number, offsets: Int32Array): boolean {
  for (const offset of offsets) if (!Number.isNaN(values[first + offset])) return false;
  return true;
}

async function markUnobserved(problem: Problem, within: Axis[], excluded: Uint8Array, run: Run): Promise<void> {
  const [offsets, places] = [positionsOf(within), axesBesides(problem, within)];
  const mark = (start: number, end: number): void => {
    for (let place = start; place < end; place++) {
      const first = positionOf(place, places);
      if (hasNoObservation(problem.values, first, offsets)) for (const offset of offsets) excluded[first + offset] = 1;
    }
  };
  await run.inSlices(sizeOf(places), mark, offsets.length);
}

async function markLongRuns(
  problem: Problem,
  time: Time,
  maxGap: number | string,
  excluded: Uint8Array,
  run: Run,
): Promise<void> {
  const { values } = problem;
  const { offsets, seconds } = stepsOf(time);
  const isLong =
    typeof maxGap === 'number'
      ? (from: number, to: number) => to - from > maxGap
      : lastsLonger(maxGap, seconds, time.axes.length > 1);
  const series = axesBesides(problem, time.axes);
  const mark = (start: number, end: number): void => {
    for (let nth = start; nth < end; nth++) {
      const first = positionOf(nth, series);
      for (let from = 0, to = 0; from < offsets.length; from = ++to) {
        while (to < offsets.length && Number.isNaN(values[first + offsets[to]])) to++;
        if (to > from && isLong(from, to)) for (let step = from; step < to; step++) excluded[first + offsets[step]] = 1;
      }
    }
  };
  await run.inSlices(sizeOf(series), mark, offsets.length);
}

/**
 * Whether the steps [from, to) last longer than a duration. They last from the reading before to the reading after, less
 * one usual step, so six hourly gaps are six hours. Folded time is even but for closed hours, which do not count.
 */
function lastsLonger(
  duration: string,
  seconds: readonly number[] | undefined,
  isFolded: boolean,
): (from: number, to: number) => boolean {
  if (!seconds) {
    throw invalid(`The option \`maxGap\` is ${duration}, but the data has no dates or times. Give a number of steps.`);
  }
  const step = typicalStep(seconds);
  // Stamps in floating point are seldom exactly a step apart.
  const most = Number(parseDuration(duration)) + step / 1000;
  if (isFolded) return (from, to) => (to - from) * step > most;
  return (from, to) => {
    const before = from > 0 ? seconds[from - 1] : seconds[0] - step;
    const after = to < seconds.length ? seconds[to] : seconds[to - 1] + step;
    return after - before - step > most;
  };
}

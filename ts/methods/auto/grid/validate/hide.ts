// Hiding observations in the shapes of the real gaps, to see how well they are filled.
import type { Random } from '../../../../base/random.js';
import { columnMajorStrides } from '../../../../base/tensor.js';
import type { Run } from '../../../../pipeline/run.js';
import { hide, HOLE, OBSERVED, SCATTERED, type Box, type Grid } from '../grid.js';
import { inputsOf } from '../solve/tiles.js';

/** Observations that were made gaps. */
export interface Hidden {
  positions: number[];
  truths: number[];
  /** Whether they stand for a lost corner, and so lie in the opposite one. */
  isCorner?: boolean;
}

/** How much likelier than elsewhere a hole's entry must be beside another, for the two to be of one hole. */
const JOINED = 0.25;
/** The least share of the holes' entries that must come and go, for those alone to be copied. */
const PASSING = 0.1;

/** The offsets of the entries that are lost together with one at index 0 of the tied axes. */
function tiedOffsets(shape: readonly number[], tied: readonly boolean[]): number[] {
  return columnMajorStrides(shape).reduce(
    (offsets, stride, axis) =>
      tied[axis]
        ? offsets.flatMap((offset) => Array.from({ length: shape[axis] }, (_, i) => offset + i * stride))
        : offsets,
    [0],
  );
}

/** Hides about `count` observations at random: single entries, or whole lines along the tied axes. */
export function hideScattered(grid: Grid, tied: readonly boolean[], count: number, random: Random): Hidden {
  const hidden: Hidden = { positions: [], truths: [] };
  const { shape } = grid;
  const [strides, lines] = [columnMajorStrides(shape), tiedOffsets(shape, tied)];
  for (let tries = 0; tries < grid.gaps.length / lines.length && hidden.positions.length < count; tries++) {
    let first = 0;
    for (let axis = 0; axis < 4; axis++) if (!tied[axis]) first += Math.floor(random() * shape[axis]) * strides[axis];
    for (const offset of lines) {
      if (grid.gaps[first + offset] !== OBSERVED) continue;
      hidden.positions.push(first + offset);
      hidden.truths.push(hide(grid, first + offset, SCATTERED));
    }
  }
  return hidden;
}

/** How the real holes lie. */
export interface Pattern {
  /** A sample of their positions. */
  seeds: readonly number[];
  tied: readonly boolean[];
  /** Whether a hole goes on along each axis. Along the others, holes meet only by chance. */
  joined: readonly boolean[];
  /** Whether places that are never observed are left out. */
  skipsLasting: boolean;
}

/** `share` is that of the source's entries that are in holes. */
export function holePattern(source: Grid, sample: readonly number[], tied: readonly boolean[], share: number): Pattern {
  // Places that are never observed, such as the land in a map of the sea, are no guide to the holes that come and go.
  const passing = sample.filter((seed) => !isNeverObserved(source, seed));
  const passes = passing.length > PASSING * sample.length && source.shape[2] > 1;
  const seeds = passes ? passing : sample;

  const strides = columnMajorStrides(source.shape);
  const goesOn = (axis: number): boolean => {
    const inner = seeds.filter((seed) => Math.floor(seed / strides[axis]) % source.shape[axis] > 0);
    const followed = inner.filter((seed) => source.gaps[seed - strides[axis]] === HOLE);
    return followed.length / inner.length > share + JOINED * (1 - share);
  };
  const joined = tied.map((isTied, axis) => !isTied && goesOn(axis));
  return { seeds, tied, joined, skipsLasting: passes && passing.length < sample.length };
}

function isNeverObserved({ shape, gaps }: Grid, position: number): boolean {
  const pixels = shape[0] * shape[1];
  for (let at = position % pixels; at < gaps.length; at += pixels) if (gaps[at] === OBSERVED) return false;
  return true;
}

/**
 * Hides about `count` observations of a trial under copies of its own holes, as `cpp/gaps/copies.h` tells, and returns
 * those that are to be scored. `box` is where the trial lies in a grid of this `shape`, and `inside` its part that is scored.
 */
export async function hideHoles(
  trial: Grid,
  { tied, joined, skipsLasting }: Pattern,
  { box, inside, shape, count, seed }: { box: Box; inside: Box; shape: readonly number[]; count: number; seed: number },
  run: Run,
): Promise<Hidden> {
  const inputs = {
    ...inputsOf(trial),
    tied: tied.map(Number),
    joined: joined.map(Number),
    isFirst: box.from.map((first) => +(first === 0)),
    isLast: box.from.map((first, axis) => +(first + box.size[axis] === shape[axis])),
    scoredFrom: inside.from,
    scoredSize: inside.size,
    skipsLasting,
    count,
    largest: trial.gaps.length / 6,
    seed,
  };
  const { positions, scored, inOppositeCorner } = await run.lane.run({ task: 'hideHoles', inputs });
  const hidden = { positions: [...scored], truths: Array.from(scored, (position) => trial.values[position]) };
  for (const position of positions) hide(trial, position, HOLE);
  return { ...hidden, isCorner: 2 * inOppositeCorner[0] > positions.length };
}

/** Those that lie inside a box of the grid. */
export function hiddenWithin({ positions, truths }: Hidden, shape: readonly number[], { from, size }: Box): Hidden {
  const strides = columnMajorStrides(shape);
  const isInside = (position: number): boolean =>
    strides.every((stride, axis) => {
      const index = Math.floor(position / stride) % shape[axis];
      return index >= from[axis] && index < from[axis] + size[axis];
    });
  const kept = positions.flatMap((position, n) => (isInside(position) ? [n] : []));
  return { positions: kept.map((n) => positions[n]), truths: kept.map((n) => truths[n]) };
}

/** An even sample of at most this many. Its step wavers, so as not to fall in with a tied axis. */
export function thinned(hidden: Hidden, most: number): Hidden {
  const { length } = hidden.positions;
  if (length <= most) return hidden;
  const kept = Array.from({ length: most }, (_, n) => Math.floor(((n + ((n * Math.SQRT2) % 1)) * length) / most));
  return { ...hidden, positions: kept.map((n) => hidden.positions[n]), truths: kept.map((n) => hidden.truths[n]) };
}

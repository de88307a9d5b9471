// Hiding observations in the shapes of the real gaps, to see how well they are filled.
import type { Random } from '../../../../base/random.js';
import { columnMajorStrides } from '../../../../base/tensor.js';
import { HOLE, indexAt, OBSERVED, SCATTERED, type Box, type Grid } from '../grid.js';

/** Observations that were made gaps. */
export interface Hidden {
  positions: number[];
  truths: number[];
}

/** The places that are tried for each copy of a hole. */
const PLACES = 4;
const MAX_COPIES = 256;
/** A hole of up to this many entries is always copied whole. */
const PIECE = 1200;
/** How much likelier than elsewhere a hole's entry must be beside another, for the two to be of one hole. */
const JOINED = 0.25;
/** The least share of the holes' entries that must come and go, for those alone to be copied. */
const PASSING = 0.1;

/** Makes gaps of a position and of its lines along the tied axes, where they are observed. */
function hide(grid: Grid, lines: readonly number[], first: number, kind: number, hidden: Hidden): void {
  for (const offset of lines) {
    const position = first + offset;
    if (grid.gaps[position] !== OBSERVED) continue;
    hidden.positions.push(position);
    hidden.truths.push(grid.values[position]);
    grid.gaps[position] = kind;
    grid.values[position] = 0;
  }
}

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
    hide(grid, lines, first, SCATTERED, hidden);
  }
  return hidden;
}

/** Real holes to copy. */
export interface Pattern {
  /** That of the grid that has them, in which `seeds` are a sample of their positions. */
  shape: readonly number[];
  isHole: (position: number) => boolean;
  seeds: readonly number[];
  tied: readonly boolean[];
  /** The axes along which a hole goes on. Along the others, holes meet only by chance, and so will their copies. */
  joined: readonly number[];
}

/** `share` is that of the source's entries that are in holes. */
export function holePattern(source: Grid, sample: readonly number[], tied: readonly boolean[], share: number): Pattern {
  // Places that are never observed, such as the land in a map of the sea, are no guide to the holes that come and go.
  const passing = sample.filter((seed) => !isNeverObserved(source, seed));
  const passes = passing.length > PASSING * sample.length && source.shape[2] > 1;
  const seeds = passes ? passing : sample;
  const isHole = (position: number): boolean =>
    source.gaps[position] === HOLE && !(passes && passing.length < sample.length && isNeverObserved(source, position));

  const strides = columnMajorStrides(source.shape);
  const goesOn = (axis: number): boolean => {
    const inner = seeds.filter((seed) => Math.floor(seed / strides[axis]) % source.shape[axis] > 0);
    const followed = inner.filter((seed) => source.gaps[seed - strides[axis]] === HOLE);
    return followed.length / inner.length > share + JOINED * (1 - share);
  };
  const joined = [0, 1, 2, 3].filter((axis) => !tied[axis] && goesOn(axis));
  return { shape: source.shape, isHole, seeds, tied, joined };
}

function isNeverObserved({ shape, gaps }: Grid, position: number): boolean {
  const pixels = shape[0] * shape[1];
  for (let at = position % pixels; at < gaps.length; at += pixels) if (gaps[at] === OBSERVED) return false;
  return true;
}

/**
 * Hides about `count` observations under copies of the pattern's holes, none of more than `largest` entries. A hole is
 * picked in proportion to its size, so each pick fills an equal part of the count, with as many copies as that takes.
 * A large hole would fill it with one copy, which is one sample, so the first picks take only pieces of such.
 */
export function hideHoles(grid: Grid, pattern: Pattern, count: number, largest: number, random: Random): Hidden {
  const PICKS = 8;
  const hidden: Hidden = { positions: [], truths: [] };
  const lines = tiedOffsets(grid.shape, pattern.tied);
  const tracer = new Tracer(grid, pattern);
  // A lost slice is of another kind than any piece of it.
  const slices = pattern.tied[0] && pattern.tied[1];
  for (let pick = 1; pick <= PICKS; pick++) {
    const seed = indexAt(pattern.seeds[Math.floor(random() * pattern.seeds.length)], pattern.shape);
    const fixed = atSameBorder(seed, pattern, grid.shape);
    const most = Math.ceil(
      (pick <= PICKS / 4 && !slices ? Math.min(Math.max(count / 8, PIECE), largest) : largest) / lines.length,
    );
    for (let copy = 0; copy < MAX_COPIES / PICKS && hidden.positions.length < (count * pick) / PICKS; copy++) {
      // A copy that touched other gaps would be harder than the real hole, so it takes the clearest of a few places.
      const places = Array.from({ length: PLACES }, () =>
        tracer.trace(
          seed,
          randomIndex(grid, pattern.tied, random).map((i, axis) => fixed.at(axis) ?? i),
          most,
        ),
      );
      const best = places.reduce((clearest, place) => (place.clear > clearest.clear ? place : clearest));
      for (const first of best.positions) hide(grid, lines, first, HOLE, hidden);
    }
  }
  return hidden;
}

/**
 * A hole at the border of a picture is known from one side only, and so must its copy be. For each axis of the plane
 * along which the hole runs from its seed to one border, this is the index as far from that border of the trial.
 */
function atSameBorder(
  seed: readonly number[],
  { shape, isHole }: Pattern,
  trial: readonly number[],
): (number | undefined)[] {
  if (shape[2] > 1) return [];
  const strides = columnMajorStrides(shape);
  const position = seed.reduce((at, i, axis) => at + i * strides[axis], 0);
  return [0, 1].map((axis) => {
    const reaches = (way: number, steps: number): boolean => {
      for (let n = 1; n <= steps; n++) if (!isHole(position + way * n * strides[axis])) return false;
      return true;
    };
    const [before, after] = [seed[axis], shape[axis] - 1 - seed[axis]];
    const [first, last] = [reaches(-1, before), reaches(1, after)];
    if (first === last || (first ? before : after) >= trial[axis] / 2) return undefined;
    return first ? before : trial[axis] - 1 - after;
  });
}

/** Away from the borders, where most of a copy would be cut off; and at an observation, if one is soon found. */
function randomIndex({ shape, gaps }: Grid, tied: readonly boolean[], random: Random): number[] {
  const strides = columnMajorStrides(shape);
  for (let tries = 1; ; tries++) {
    const index = shape.map((length, axis) => (tied[axis] ? 0 : Math.floor((0.12 + 0.76 * random()) * length)));
    if (tries === 16 || !gaps[index.reduce((position, i, axis) => position + i * strides[axis], 0)]) return index;
  }
}

function mirrored(index: number, length: number): number {
  return index < 0 ? -1 - index : index < length ? index : 2 * length - 1 - index;
}

/** Finds the entries of a grid that a moved hole covers, at index 0 of the tied axes. */
class Tracer {
  readonly #grid: Grid;
  readonly #pattern: Pattern;
  /** For each entry, the number of the last trace that met it. */
  readonly #met: Uint16Array;
  #traces = 0;

  constructor(grid: Grid, pattern: Pattern) {
    this.#grid = grid;
    this.#pattern = pattern;
    this.#met = new Uint16Array(grid.gaps.length);
  }

  /** Up to `most` entries of the hole at `seed`, moved so that the seed is at `to`, and the share of observations in and around it. */
  trace(seed: readonly number[], to: readonly number[], most: number): { positions: number[]; clear: number } {
    const { shape, gaps } = this.#grid;
    const { shape: sourceShape, isHole, joined } = this.#pattern;
    const [strides, sourceStrides] = [shape, sourceShape].map(columnMajorStrides);
    // Beyond its border the source is mirrored, so a lost slice still covers a whole slice, and a hole stays bounded.
    const sourceOffsets = shape.map((length, axis) =>
      Int32Array.from(
        { length },
        (_, i) => mirrored(i + seed[axis] - to[axis], sourceShape[axis]) * sourceStrides[axis],
      ),
    );
    const mark = ++this.#traces;
    const positions = [to.reduce((position, i, axis) => position + i * strides[axis], 0)];
    const origins = [seed.reduce((position, i, axis) => position + i * sourceStrides[axis], 0)];
    this.#met[positions[0]] = mark;
    let [met, observed] = [1, +!gaps[positions[0]]];
    for (let next = 0; next < positions.length && positions.length < most; next++) {
      for (const axis of joined) {
        const index = Math.floor(positions[next] / strides[axis]) % shape[axis];
        for (let step = -1; step <= 1; step += 2) {
          const position = positions[next] + step * strides[axis];
          if (index + step < 0 || index + step >= shape[axis] || this.#met[position] === mark) continue;
          this.#met[position] = mark;
          met++;
          observed += +!gaps[position];
          const origin = origins[next] + sourceOffsets[axis][index + step] - sourceOffsets[axis][index];
          if (!isHole(origin)) continue;
          positions.push(position);
          origins.push(origin);
        }
      }
    }
    return { positions, clear: observed / met };
  }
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
  return { positions: kept.map((n) => hidden.positions[n]), truths: kept.map((n) => hidden.truths[n]) };
}

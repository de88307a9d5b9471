// What a sample of a tensor's entries says about its axes.
import { seededRandom, type Random } from '../../../base/random.js';
import { mean, quantile } from '../../../base/statistics.js';
import type { FloatArray } from '../../../base/tensor.js';
import { lineStart, type Axis } from '../../../pipeline/tiles/layout.js';

const PAIRS = 1000;
const GRID_PAIRS = 600;
/** For each pair that is wanted. */
const TRIES = 20;
const LEAST_PAIRS = 100;
/** Where next to no neighbours are both observed, an entry up to this much further on stands in for one. */
const SLACK = { table: 3, grid: 7 };
/** A jump of this many usual steps is no step of a series. */
const BREAK = 4;
/** Neighbouring slices whose spreads differ by this factor, or whose levels lie this many spreads apart, have two units. */
const UNIT_JUMP = 10;
/** Across the seam of a fold, entries differ by less than this share of what they do across a wrong seam. */
const SEAM = 0.75;

/** A tensor's entries, with the distance that counts as 1, and beyond which no pair counts for more. */
export interface Sampled {
  values: FloatArray;
  scale: { span: number };
}

export interface Change {
  /** The mean distance between any two entries of a line along the axis. */
  far: number;
  /** The mean distance between neighbours, as a share of that: near 0 along a smooth axis, and 1 along one in no order. */
  roughness: number;
}

const below = (count: number, random: Random): number => Math.floor(random() * count);

/** The sizes of the differences that are not NaN. */
function sampleOf(draw: (random: Random) => number, count = PAIRS): number[] {
  const random = seededRandom(0);
  const distances: number[] = [];
  for (let tries = 0; tries < TRIES * count && distances.length < count; tries++) {
    const distance = Math.abs(draw(random));
    if (!Number.isNaN(distance)) distances.push(distance);
  }
  return distances;
}

/** Their mean, less the greatest few, which may be of wild readings; NaN if they are too few. */
function typicalDistance(draw: (random: Random) => number): number {
  const distances = sampleOf(draw);
  if (distances.length < LEAST_PAIRS) return NaN;
  const cap = quantile(distances, 0.98) || Infinity;
  return mean(distances.map((distance) => Math.min(distance, cap)));
}

/**
 * The difference between the entry at an index of a line and the one `lag` further on. Where that is a gap, one up to
 * `slack` further still stands in, as a random walk's would.
 */
function stepFrom(values: FloatArray, from: number, room: number, stride: number, lag: number, slack: number): number {
  let step = lag;
  while (step < Math.min(lag + slack, room) && Number.isNaN(values[from + step * stride])) step++;
  return step > room ? NaN : (values[from + step * stride] - values[from]) * Math.sqrt(lag / step);
}

/**
 * The mean distance between observations `lag` apart along the nth of these axes, in scaled units; or NaN. The sample
 * follows the order of the axes that are given, and not that of the memory, so a transposed tensor has the same.
 */
export function stepAlong({ values, scale }: Sampled, axes: readonly Axis[], nth: number, lag: number): number {
  const { length, stride } = axes[nth];
  if (lag >= length) return NaN;
  const distances = sampleOf((random) => {
    let [position, room] = [0, 0];
    for (let axis = 0; axis < axes.length; axis++) {
      const index = below(axes[axis].length, random);
      position += index * axes[axis].stride;
      if (axis === nth) room = length - 1 - index;
    }
    return Math.min(Math.abs(stepFrom(values, position, room, stride, lag, SLACK.grid)) / scale.span, 1);
  }, GRID_PAIRS);
  return mean(distances) + 1e-4;
}

export function changeAlong(values: FloatArray, { length, stride }: Axis): Change {
  const anyLine = (random: Random): number => lineStart(below(values.length / length, random), length, stride);
  const within = (slack: number): number =>
    typicalDistance((random) => {
      const index = below(length - 1, random);
      return stepFrom(values, anyLine(random) + index * stride, length - 1 - index, stride, 1, slack);
    });
  const adjacent = within(0);
  const near = Number.isNaN(adjacent) ? within(SLACK.table) : adjacent;
  const far = typicalDistance((random) => {
    const [line, index] = [anyLine(random), below(length, random)];
    return values[line + ((index + 1 + below(length - 1, random)) % length) * stride] - values[line + index * stride];
  });
  return { far, roughness: far > 0 ? near / far : NaN };
}

/** The typical jump from the last step of a cycle to the first step of the one so many `cycles` on. */
function jumpAcross(values: FloatArray, step: Axis, cycle: Axis, cycles: number): number {
  return typicalDistance((random) => {
    const line = lineStart(below(values.length / step.length, random), step.length, step.stride);
    const index = Math.floor(line / cycle.stride) % cycle.length;
    if (index === 0 || index === cycle.length - 1) return NaN;
    return values[line + cycles * cycle.stride] - values[line + (step.length - 1) * step.stride];
  });
}

/** Whether each line along `step` plainly starts anew: its end is further from the next start than any two of its entries. */
export function startsAnew(values: FloatArray, step: Axis, cycle: Axis): boolean {
  const { far, roughness } = changeAlong(values, step);
  return jumpAcross(values, step, cycle, 1) > far * Math.max(1, BREAK * roughness);
}

/** Whether the last step of each cycle leads on to the first step of the next, as 23:00 does to midnight. */
export function isFold(values: FloatArray, step: Axis, cycle: Axis): boolean {
  if (step.length < 4 || cycle.length < 3) return false;
  const across = (cycles: number): number => jumpAcross(values, step, cycle, cycles);
  const within = (): number =>
    typicalDistance((random) => {
      const line = lineStart(below(values.length / step.length, random), step.length, step.stride);
      const from = line + below(step.length - 1, random) * step.stride;
      return values[from + step.stride] - values[from];
    });
  // Few pairs of observations across the seam can be close by chance.
  const density = 1 - typicalDistance((random) => +Number.isNaN(values[below(values.length, random)]));
  const most = SEAM - 1.5 / Math.sqrt((density ** 2 * values.length) / step.length);
  if (most <= 0) return false;
  const seam = across(1);
  return seam < most * across(0) && seam < most * across(-1) && seam < 2 * within();
}

/** Whether some two neighbouring slices across an axis are plainly in different units. Constant slices say nothing. */
export function hasOwnUnits(values: FloatArray, { length, stride }: Axis, jump = UNIT_JUMP): boolean {
  const SAMPLE = 48;
  const lines = values.length / length;
  const random = seededRandom(0);
  const starts = Array.from({ length: Math.min(lines, 4 * SAMPLE) }, (_, n) =>
    lineStart(lines > 4 * SAMPLE ? below(lines, random) : n, length, stride),
  );
  let last: { level: number; spread: number } | undefined;
  for (let index = 0; index < Math.min(length, 512); index++) {
    const known = starts.map((start) => values[start + index * stride]).filter((value) => !Number.isNaN(value));
    const [level, spread] = [quantile(known, 0.5), quantile(known, 0.85) - quantile(known, 0.15)];
    if (known.length < 4 || !(spread > 0)) continue;
    const [narrow, wide] = [Math.min(spread, last?.spread ?? NaN), Math.max(spread, last?.spread ?? NaN)];
    if (last && (wide > jump * narrow || Math.abs(level - last.level) > jump * wide)) return true;
    last = { level, spread };
  }
  return false;
}

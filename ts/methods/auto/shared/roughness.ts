// What a sample of a tensor's entries says about its axes.
import { seededRandom, type Random } from '../../../base/random.js';
import { mean, quantile } from '../../../base/statistics.js';
import type { FloatArray } from '../../../base/tensor.js';
import { lineStart, type Axis } from '../../../pipeline/tiles/layout.js';

const PAIRS = 1000;
const MAX_TRIES = 20 * PAIRS;
const LEAST_PAIRS = 100;
/** Where next to no neighbours are both observed, an entry up to this far on stands in for one. */
const MAX_STEP = 4;
/** Neighbouring slices whose spreads differ by this factor, or whose levels lie this many spreads apart, have two units. */
const UNIT_JUMP = 10;
/** Across the seam of a fold, entries differ by less than this share of what they do across a wrong seam. */
const SEAM = 0.75;

export interface Change {
  /** The mean distance between any two entries of a line along the axis. */
  far: number;
  /** The mean distance between neighbours, as a share of that: near 0 along a smooth axis, and 1 along one in no order. */
  roughness: number;
}

const below = (count: number, random: Random): number => Math.floor(random() * count);

/** The mean of the distances that are not NaN, less the greatest few, which may be of wild readings; NaN if they are too few. */
function typicalDistance(draw: (random: Random) => number): number {
  const random = seededRandom(0);
  const distances: number[] = [];
  for (let tries = 0; tries < MAX_TRIES && distances.length < PAIRS; tries++) {
    const distance = Math.abs(draw(random));
    if (!Number.isNaN(distance)) distances.push(distance);
  }
  if (distances.length < LEAST_PAIRS) return NaN;
  const cap = quantile(distances, 0.98) || Infinity;
  return mean(distances.map((distance) => Math.min(distance, cap)));
}

export function changeAlong(values: FloatArray, { length, stride }: Axis): Change {
  const anyLine = (random: Random): number => lineStart(below(values.length / length, random), length, stride);
  const within = (most: number): number =>
    typicalDistance((random) => {
      const index = below(length - 1, random);
      const from = anyLine(random) + index * stride;
      let step = 1;
      while (step < most && index + step + 1 < length && Number.isNaN(values[from + step * stride])) step++;
      return (values[from + step * stride] - values[from]) / Math.sqrt(step);
    });
  const adjacent = within(1);
  const near = Number.isNaN(adjacent) ? within(MAX_STEP) : adjacent;
  const far = typicalDistance((random) => {
    const [line, index] = [anyLine(random), below(length, random)];
    return values[line + ((index + 1 + below(length - 1, random)) % length) * stride] - values[line + index * stride];
  });
  return { far, roughness: far > 0 ? near / far : NaN };
}

/** Whether the last step of each cycle leads on to the first step of the next, as 23:00 does to midnight. */
export function isFold(values: FloatArray, step: Axis, cycle: Axis): boolean {
  if (step.length < 4 || cycle.length < 3) return false;
  const across = (cycles: number): number =>
    typicalDistance((random) => {
      const line = lineStart(below(values.length / step.length, random), step.length, step.stride);
      const index = Math.floor(line / cycle.stride) % cycle.length;
      if (index === 0 || index === cycle.length - 1) return NaN;
      return values[line + cycles * cycle.stride] - values[line + (step.length - 1) * step.stride];
    });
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

// The map from the data's units to the solvers', where the observations span [0, 1].
import { DtnnError } from '../../base/errors.js';
import { rowMajorStrides } from '../../base/tensor.js';
import type { Run } from '../run.js';
import type { Observations } from './read.js';

/** value = offset + span * scaled. The span is 0 for constant data. */
export interface Scale {
  offset: number;
  span: number;
  /** Readings outside [lowest, highest] are hidden from the solvers. They come back untouched. */
  lowest: number;
  highest: number;
  outliers: number;
  /** In scaled units: the guess for a region where nothing at all is known. */
  median: number;
  /** In scaled units: the mean distance between two observations. */
  spread: number;
  /** The ends of the range at which readings pile up, as counts do at 0 and saturated pixels at 255; else infinite. */
  walls: [number, number];
}

const SAMPLE_SIZE = 4093;
/** The share of the readings at either end that may be wild. */
const TAIL = 0.01;
/** Readings are wild beyond this many empty octaves. */
const CHASM = 3;
/** Such readings are an event, as a fire or a flood is, if this share of them lie beside another that is like them. */
const COHERENT = 0.75;
/** The share of the readings at an end of the range that shows it to be a limit. */
const PILE = 0.01;

type Range = Pick<Scale, 'lowest' | 'highest' | 'outliers'>;

/** `given` is the caller's choice of the values that go to 0 and 1. No reading is wild then, nor if all are trusted. */
export async function scaleOf(
  observations: Observations,
  given: readonly [number, number] | undefined,
  run: Run,
  trustsAll = false,
): Promise<Scale> {
  const sample = await sortedSample(observations.values.length, (at) => observations.values[at], run);
  const range =
    given || trustsAll
      ? { lowest: -Infinity, highest: Infinity, outliers: 0 }
      : await tameRange(observations, sample, run);
  const ends = trustsAll ? observations : range;
  const [offset, top] = given ?? [ends.lowest, ends.highest];
  const span = top - offset;
  if (span === Infinity) {
    throw new DtnnError('NOT_FINITE', `The range from ${offset} to ${top} overflows float64. Scale the data down.`);
  }
  const scaled = sample.map((value) => (Math.min(Math.max(value, range.lowest), range.highest) - offset) / (span || 1));
  const walls = wallsOf(sample, ends);
  return { offset, span, ...range, median: scaled[scaled.length >> 1], spread: meanDistance(scaled), walls };
}

/** `sample` rises. */
export function wallsOf(sample: Float64Array, { lowest, highest }: Pick<Scale, 'lowest' | 'highest'>): Scale['walls'] {
  const pile = Math.max(Math.ceil(sample.length * PILE), 8);
  return [sample.at(pile) === lowest ? lowest : -Infinity, sample.at(-1 - pile) === highest ? highest : Infinity];
}

/** Between two entries of a rising list. */
export function meanDistance(sorted: Float64Array): number {
  const count = sorted.length;
  let sum = 0;
  for (let rank = 0; rank < count; rank++) sum += 2 * sorted[rank] * (2 * rank + 1 - count);
  return sum / Math.max(count, 1) ** 2;
}

/**
 * The range of the observations, less any wild ones. A heavy tail thins out gradually, whereas glitches and
 * undeclared fill values lie beyond an empty stretch, so that is what is looked for.
 */
export async function tameRange(observations: Observations, sample: Float64Array, run: Run): Promise<Range> {
  let { lowest, highest } = observations;
  let outliers = 0;
  const trim = Math.max(Math.floor(sample.length * TAIL), Math.min(4, Math.floor(sample.length / 16)));
  const [low, high] = [sample[trim], sample[sample.length - 1 - trim]];
  const width = high - low;

  if (width > 0 && Math.max(low - lowest, highest - high) >= width * 2 ** CHASM) {
    const [below, above] = [new Tail(), new Tail()];
    const { values } = observations;
    await run.inSlices(values.length, (start, end) => {
      for (let i = start; i < end; i++) {
        if (values[i] > high) above.add(values[i], (values[i] - high) / width);
        else if (values[i] < low) below.add(-values[i], (low - values[i]) / width);
      }
    });
    const [bottom, top] = [below.cut(-low), above.cut(high)];
    if (bottom.beyond > 0 && !(await isEvent(observations, -1, bottom, run)))
      [lowest, outliers] = [-bottom.furthest, bottom.beyond];
    if (top.beyond > 0 && !(await isEvent(observations, 1, top, run)))
      [highest, outliers] = [top.furthest, outliers + top.beyond];
  }
  return { lowest, highest, outliers };
}

/**
 * Whether the readings beyond a chasm, on the side of this sign, bear each other out. A glitch stands alone, and a fill
 * value is one number again and again, whereas the readings of an event lie side by side, and are alike but not equal.
 */
async function isEvent({ values, shape }: Observations, sign: number, cut: Cut, run: Run): Promise<boolean> {
  const strides = rowMajorStrides(shape);
  const excess = (position: number): number => sign * values[position] - cut.furthest;
  const isBorneOut = (position: number): boolean =>
    strides.some((stride, axis) =>
      // Two steps, since the next entry may be a gap.
      [-2, -1, 1, 2].some((step) => {
        const index = (Math.floor(position / stride) % shape[axis]) + step;
        const ratio = excess(position + step * stride) / excess(position);
        return index >= 0 && index < shape[axis] && ratio !== 1 && ratio > 1 / 3 && ratio < 3;
      }),
    );
  let count = 0;
  await run.inSlices(values.length, (start, end) => {
    for (let i = start; i < end; i++) if (excess(i) > 0 && isBorneOut(i)) count++;
  });
  return count >= Math.max(COHERENT * cut.beyond, 3);
}

/** One observation from each of many equal stretches of the values that has any, in rising order. */
export async function sortedSample(
  count: number,
  valueAt: (position: number) => number,
  run: Run,
): Promise<Float64Array> {
  const stretches = Math.min(count, SAMPLE_SIZE);
  const sample = new Float64Array(stretches);
  const startOf = (n: number): number => Math.floor((n * count) / stretches);
  let taken = 0;
  const take = (from: number, to: number): void => {
    for (let n = from, start = startOf(from), length = 0; n < to; n++, start += length) {
      length = startOf(n + 1) - start;
      // The search begins at a shifting place, so that it does not fall in step with an axis.
      for (let tried = 0; tried < length; tried++) {
        const value = valueAt(start + ((n * 7919 + tried) % length));
        if (Number.isNaN(value)) continue;
        sample[taken++] = value;
        break;
      }
    }
  };
  await run.inSlices(stretches, take, count / stretches);
  return sample.subarray(0, taken).sort();
}

/** The last reading before the first chasm, and the number beyond it. */
interface Cut {
  furthest: number;
  beyond: number;
}

/** The readings on one side of the bulk, by octave of their distance from it. */
class Tail {
  readonly #counts = new Float64Array(64);
  readonly #furthest = new Float64Array(64).fill(-Infinity);

  add(value: number, distance: number): void {
    const octave = distance < 1 ? 0 : Math.min(63, 1 + Math.floor(Math.log2(distance)));
    this.#counts[octave]++;
    this.#furthest[octave] = Math.max(this.#furthest[octave], value);
  }

  cut(edge: number): Cut {
    let last = 0;
    for (let octave = 1; octave <= last + CHASM; octave++) if (this.#counts[octave] > 0) last = octave;
    const beyond = this.#counts.subarray(last + 1).reduce((sum, count) => sum + count, 0);
    return { furthest: Math.max(edge, this.#furthest[last]), beyond };
  }
}

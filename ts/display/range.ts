// The values that the ends of a colour scale stand for. Extremes are left out, so that they do not wash out the rest.

export type Range = readonly [low: number, high: number];

/** The value at a row-major position; NaN is a gap. */
export type Reader = (position: number) => number;

/** The share of values at each end that may fall outside the range. */
const TAIL = 0.002;
const SAMPLE_SIZE = 50_000;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

const sortedFinite = (values: readonly number[]): Float64Array =>
  new Float64Array(values.filter(Number.isFinite)).sort();

/** From every value, for pictures that are small and drawn once. */
export function exactRange(values: readonly number[]): Range {
  const sorted = sortedFinite(values);
  if (sorted.length === 0) return [0, 1];
  const cut = Math.floor(TAIL * sorted.length);
  const [low, high] = [sorted[cut], sorted[sorted.length - 1 - cut]];
  return [low, high > low ? high : low + 1];
}

/** From a sample, for tensors of any size. If only the extremes differ from the rest, it takes them in. */
export function displayRange(read: Reader, count: number, tail = TAIL): Range {
  // A fixed step could fall in with the length of an axis, and see one band alone.
  const place = (draw: number): number =>
    count <= SAMPLE_SIZE ? draw : Math.floor(((draw * GOLDEN_RATIO) % 1) * count);
  const sorted = sortedFinite(Array.from({ length: Math.min(count, SAMPLE_SIZE) }, (_, draw) => read(place(draw))));
  if (sorted.length === 0) return [0, 1];
  const last = sorted.length - 1;
  const cut = Math.floor(tail * last);
  if (sorted[cut] < sorted[last - cut]) return [sorted[cut], sorted[last - cut]];
  return sorted[0] < sorted[last] ? [sorted[0], sorted[last]] : [sorted[0], sorted[0] + 1];
}

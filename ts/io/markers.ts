// Numbers that stand for gaps without the file saying so.

const NINES = [99, 999, 9999, 99999, 999999, 9999999, 99999999].flatMap((whole) =>
  ['', '.9', '.99', '.999'].map((fraction) => Number(`${whole}${fraction}`)),
);
const OTHERS = [6999, 7777, 7999, 8888, 32767, 2147483647];
const CUSTOMARY = [...[...NINES, ...OTHERS].flatMap((size) => [-size, size]), -32768, 65535, -2147483648];
/** Each as a file of either precision holds it, with the way that it is typed. */
const MARKERS = new Map(
  CUSTOMARY.flatMap((marker): [number, number][] => [
    [Math.fround(marker), marker],
    [marker, marker],
  ]),
);
/** Fill values such as 1e20 and the ends of float32 begin here. */
const HUGE = 0.99e20;
const MOST_CANDIDATES = 32;

export function isMarkerLike(value: number): boolean {
  const size = Math.abs(value);
  return size >= 99 && (size >= HUGE ? size < Infinity : MARKERS.has(value));
}

/**
 * The customary markers that lie far from the other entries of their variable, the commonest first. The last axis has
 * `variables` indices, each with a range of its own.
 */
export function evidentMarkers(values: ArrayLike<number>, variables: number): number[] {
  const counts = new Map<number, number>();
  for (let variable = 0; variable < variables; variable++) {
    const candidates = new Map<number, number>();
    let [low, high] = [Infinity, -Infinity];
    for (let position = variable; position < values.length; position += variables) {
      const value = values[position];
      if ((value >= low && value <= high) || !Number.isFinite(value)) continue;
      if (!isMarkerLike(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
      else if (candidates.set(value, (candidates.get(value) ?? 0) + 1).size > MOST_CANDIDATES) break;
    }
    // So many are data of a huge scale.
    if (candidates.size > MOST_CANDIDATES) continue;
    for (const [value, count] of candidates) {
      // One high reading may be a peak, and a column that is 999 throughout may be a setting.
      const isEvident =
        value < 0 ? low >= 0 || value < 2 * low - high : count > 1 && low <= high && value > 2 * high - low;
      const marker = MARKERS.get(value) ?? value;
      if (isEvident) counts.set(marker, (counts.get(marker) ?? 0) + count);
    }
  }
  return [...counts].sort(([, a], [, b]) => b - a).map(([marker]) => marker);
}

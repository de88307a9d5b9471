// A result differs from its data only in the gaps and at suspect readings, so to keep it takes a small part of its size.
import type { FloatArray } from 'dtnn';
import type { Values } from '../data/gaps.js';
import type { Run } from '../state.js';

/** An array as its differences from another of its length, or whole where that is shorter. */
export type Packed<Entries extends Values> = { positions: Uint32Array; entries: Entries } | { whole: Entries };

/** The largest share of differences that is worth listing. */
const SPARSE = 0.25;

const like = <Entries extends Values>(array: Entries, length: number): Entries =>
  new (array.constructor as new (length: number) => Entries)(length);

/** Where any of some arrays of one length is not 0; null if that is too often to list. */
export function flaggedPositions(...all: readonly Uint8Array[]): Uint32Array | null {
  const positions: number[] = [];
  for (const flags of all) {
    // This runs after each stroke, on the page's thread, so it passes over four zeros at a time.
    const words = new Uint32Array(flags.buffer, flags.byteOffset, flags.length >> 2);
    for (let word = 0; word <= words.length; word++) {
      if (word < words.length && words[word] === 0) continue;
      for (let at = 4 * word; at < Math.min(4 * word + 4, flags.length); at++) if (flags[at] !== 0) positions.push(at);
      if (positions.length > SPARSE * flags.length) return null;
    }
  }
  return Uint32Array.from(positions);
}

/** `positions` are all at which it may differ from the other array. */
export function pack<Entries extends Values>(array: Entries, positions: Uint32Array | null): Packed<Entries> {
  if (!positions || array.length === 0) return { whole: array };
  const entries = like(array, positions.length);
  positions.forEach((at, index) => (entries[index] = array[at]));
  return { positions, entries };
}

/** `base` is the other array, or the length of one of zeros. */
export function unpack<Entries extends Values>(packed: Packed<Entries>, base: Values | number): Entries {
  if ('whole' in packed) return packed.whole;
  const array = like(packed.entries, typeof base === 'number' ? base : base.length);
  if (typeof base !== 'number') array.set(base);
  packed.positions.forEach((at, index) => (array[at] = packed.entries[index]));
  return array;
}

/** A run with empty arrays in place of the large ones. */
export interface PackedRun {
  rest: Run;
  /** The causes of the gaps, and the suspect readings. */
  flags: Packed<Uint8Array>[];
  /** The result, and the two ends of its intervals. */
  arrays: Packed<FloatArray>[];
}

function withArrays(
  run: Run,
  [causes, suspects]: readonly Uint8Array[],
  [data, lower, upper]: readonly FloatArray[],
): Run {
  const { inputs, interval, outliers, shape } = run;
  return {
    ...run,
    data,
    inputs: { ...inputs, gaps: { ...inputs.gaps, causes } },
    interval: interval && { ...interval, lower: { data: lower, shape }, upper: { data: upper, shape } },
    outliers: outliers && { data: suspects, shape },
  };
}

export function packRun(run: Run): PackedRun {
  const { inputs, interval, outliers } = run;
  const flags = [inputs.gaps.causes, ...(outliers ? [outliers.data] : [])];
  const arrays = [run.data, ...(interval ? [interval.lower.data, interval.upper.data] : [])];
  const positions = flaggedPositions(...flags);
  return {
    rest: withArrays(
      run,
      flags.map(() => new Uint8Array()),
      arrays.map(() => new Float32Array()),
    ),
    flags: flags.map((array) => pack(array, positions)),
    arrays: arrays.map((array) => pack(array, positions)),
  };
}

export function unpackRun({ rest, flags, arrays }: PackedRun, values: Values): Run {
  return withArrays(
    rest,
    flags.map((array) => unpack(array, values.length)),
    arrays.map((array) => unpack(array, values)),
  );
}

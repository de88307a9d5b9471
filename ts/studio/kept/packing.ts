// A result differs from its data only in the gaps, so to keep it takes a small part of its size.
import type { FloatArray } from 'dtnn';
import type { Values } from '../data/gaps.js';
import type { Run } from '../state.js';

/** An array as its differences from another of its length, or whole where that is shorter. */
export type Packed<Entries extends Values> = { positions: Uint32Array; entries: Entries } | { whole: Entries };

/** The largest share of differences that is worth listing. */
const SPARSE = 0.25;

const like = <Entries extends Values>(array: Entries, length: number): Entries =>
  new (array.constructor as new (length: number) => Entries)(length);

/** Without a base, the differences are from 0. */
export function pack<Entries extends Values>(array: Entries, base?: Values): Packed<Entries> {
  if (base && base.length !== array.length) return { whole: array };
  const positions: number[] = [];
  for (let at = 0; at < array.length; at++) {
    if (Object.is(array[at], base ? base[at] : 0)) continue;
    if (positions.push(at) > SPARSE * array.length) return { whole: array };
  }
  const entries = like(array, positions.length);
  positions.forEach((at, index) => (entries[index] = array[at]));
  return { positions: Uint32Array.from(positions), entries };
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
  causes: Packed<Uint8Array>;
  /** The result, and the two ends of its intervals. */
  arrays: Packed<FloatArray>[];
}

function withArrays(run: Run, causes: Uint8Array, [data, lower, upper]: readonly FloatArray[]): Run {
  const { inputs, interval, shape } = run;
  return {
    ...run,
    data,
    inputs: { ...inputs, gaps: { ...inputs.gaps, causes } },
    interval: interval && { ...interval, lower: { data: lower, shape }, upper: { data: upper, shape } },
  };
}

export function packRun(run: Run, values: Values): PackedRun {
  const arrays = [run, ...(run.interval ? [run.interval.lower, run.interval.upper] : [])].map(({ data }) => data);
  return {
    rest: withArrays(
      run,
      new Uint8Array(),
      arrays.map(() => new Float32Array()),
    ),
    causes: pack(run.inputs.gaps.causes),
    arrays: arrays.map((array) => pack(array, values)),
  };
}

export function unpackRun({ rest, causes, arrays }: PackedRun, values: Values): Run {
  return withArrays(
    rest,
    unpack(causes, values.length),
    arrays.map((array) => unpack(array, values)),
  );
}

import { range } from '../../../table/collections.js';
import type { Key } from '../keys/key.js';

/** An order of all combinations of the keys' points, like that of nested loops. */
export interface RowOrder {
  /** Indices of keys, from the outermost loop to the innermost. */
  nesting: number[];
  /** For each key, its points in the order of its loop. */
  sequences: number[][];
  /** Whether the records come in this order, so that absent rows have a place among them. */
  isKept: boolean;
}

/** The order that the records follow: each key may rise, fall, or keep a sequence of its own, as stations on a line do. */
export function findRowOrder(keys: readonly Key[], recordCount: number): RowOrder {
  const changes = keys.map(({ points }) =>
    points.reduce((sum, point, at) => sum + Number(at > 0 && point !== points[at - 1]), 0),
  );
  const nesting = range(keys.length).sort((a, b) => changes[a] - changes[b]);

  // Between two records, the outermost key that changes moves forward in its sequence.
  const successors = keys.map(() => new Map<number, Set<number>>());
  for (let record = 1; record < recordCount; record++) {
    const index = nesting.find((at) => keys[at].points[record] !== keys[at].points[record - 1]) ?? 0;
    const [from, to] = [keys[index].points[record - 1], keys[index].points[record]];
    if (!successors[index].get(from)?.add(to)) successors[index].set(from, new Set([to]));
  }
  const sequences = keys.map(({ count }, index) => sequenceOf(count, successors[index]));
  if (sequences.every((sequence) => sequence !== undefined)) return { nesting, sequences, isKept: true };
  return { nesting: range(keys.length), sequences: keys.map(({ count }) => range(count)), isKept: false };
}

/** The points in an order that puts each before its successors, if there is one. */
function sequenceOf(count: number, successors: ReadonlyMap<number, ReadonlySet<number>>): number[] | undefined {
  const always = (holds: (from: number, to: number) => boolean): boolean =>
    [...successors].every(([from, next]) => [...next].every((to) => holds(from, to)));
  if (always((from, to) => from < to)) return range(count);
  if (always((from, to) => from > to)) return range(count).reverse();

  const waiting = new Int32Array(count);
  for (const next of successors.values()) for (const to of next) waiting[to]++;
  const isAbsent = (point: number): boolean => waiting[point] === 0 && !successors.has(point);
  const absent = range(count).filter(isAbsent);
  const sequence = range(count).filter((point) => waiting[point] === 0 && !isAbsent(point));
  for (const from of sequence) for (const to of successors.get(from) ?? []) if (--waiting[to] === 0) sequence.push(to);
  return sequence.length + absent.length === count ? [...sequence, ...absent] : undefined;
}

/** Calls `visit` with the point of each key, in one array that it reuses. */
export function forEachCombination({ nesting, sequences }: RowOrder, visit: (points: readonly number[]) => void): void {
  const points = nesting.map(() => 0);
  const loop = (depth: number): void => {
    for (const point of sequences[nesting[depth]]) {
      points[nesting[depth]] = point;
      if (depth + 1 < nesting.length) loop(depth + 1);
      else visit(points);
    }
  };
  loop(0);
}

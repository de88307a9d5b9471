// The order of the result: the records as they came, with each absent row in its place among them.
import { range } from './collections.js';
import type { Rows } from './rows.js';

/** For each row of the result. */
export interface Order {
  /** Its record, or -1 if it is new. */
  origins: Int32Array;
  /** Its row in the `Table`, or -1 if it has none. */
  rows: Int32Array;
}

type Comparison = (first: number, second: number) => number;

export function orderRows(rows: Rows, addsRows: boolean): Order {
  const { records, rowOf } = rows;
  const absent = addsRows
    ? range(rows.count).filter((row) => records[row] < 0 && !rows.skipped.has(rows.steps[row]))
    : [];
  if (absent.length === 0) return { origins: rowOf.map((_, record) => record), rows: rowOf };
  const isFirst = (record: number): boolean => records[rowOf[record]] === record;
  const sequence = rowOf.filter((_, record) => isFirst(record));
  const compare = comparisonFor(rows, sequence);
  if (compare) absent.sort(compare);

  const length = rowOf.length + absent.length;
  const order = { origins: new Int32Array(length).fill(-1), rows: new Int32Array(length) };
  let [at, next] = [0, 0];
  rowOf.forEach((row, record) => {
    while (compare && isFirst(record) && next < absent.length && compare(absent[next], row) < 0) {
      order.rows[at++] = absent[next++];
    }
    order.origins[at] = record;
    order.rows[at++] = row;
  });
  order.rows.set(absent.slice(next), at);
  return order;
}

/** The order that the records keep, if they keep one: by group or by time, with time rising or falling. */
function comparisonFor({ groups, steps }: Rows, sequence: Int32Array): Comparison | undefined {
  const isKept = (compare: Comparison): boolean =>
    sequence.every((row, at) => at === 0 || compare(sequence[at - 1], row) <= 0);
  for (const way of [1, -1]) {
    const byTime: Comparison = (a, b) => way * (steps[a] - steps[b]);
    // Groups are numbered as they first appear.
    const byGroup: Comparison = (a, b) => groups[a] - groups[b] || byTime(a, b);
    if (isKept(byGroup)) return byGroup;
    if (!isKept(byTime)) continue;
    const ranks = ranksWithinTime(groups, steps, sequence);
    const rankOf = (row: number): number => ranks.get(groups[row]) ?? ranks.size + groups[row];
    return (a, b) => byTime(a, b) || rankOf(a) - rankOf(b);
  }
  return undefined;
}

/** The order of the groups at the time that has the most of them. */
function ranksWithinTime(groups: Int32Array, steps: Int32Array, sequence: Int32Array): Map<number, number> {
  let fullest = sequence.subarray(0, 0);
  for (let from = 0, to = 1; from < sequence.length; from = to++) {
    while (to < sequence.length && steps[sequence[to]] === steps[sequence[from]]) to++;
    if (to - from > fullest.length) fullest = sequence.subarray(from, to);
  }
  return new Map(Array.from(fullest, (row, rank) => [groups[row], rank]));
}

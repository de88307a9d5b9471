// The part of a sheet that one job sees: a set of columns over a stretch of rows.
import { allocate } from '../../../base/allocate.js';
import type { Run } from '../../../pipeline/run.js';
import { startsWithin, type FeatureIndex, type Sheet } from './sheet.js';
import type { OnScales } from './warps.js';

/** The inputs that every estimator's tasks get. `cpp/boundary/table.h` reads them. */
export type Block = {
  /** Column-major, with NaN in the gaps. */
  data: Float32Array;
  shape: [rows: number, 1, columns: number];
  times: Float64Array;
  starts: number[];
  isPlaced: boolean;
  /** For each column: the index of its variable; 1 if it is an indicator; and 1 if its estimate is used. */
  variables: number[];
  classes: number[];
  wanted: number[];
};

/** The rows that a job reads, and among them those that it answers for. */
export interface Stretch {
  from: number;
  to: number;
  first: number;
  end: number;
}

export function wholeStretch({ rowCount }: Sheet): Stretch {
  return { from: 0, to: rowCount, first: 0, end: rowCount };
}

/**
 * Short segments share a stretch, and a long one is cut on its own, so that no segment's fill depends on the others.
 * Cuts fall at multiples of `cycle`, so that every stretch folds alike.
 */
export function stretchesOf(
  { starts }: Sheet,
  { rows, margin }: { rows: number; margin: number },
  cycle: number,
): Stretch[] {
  const stretches: Stretch[] = [];
  const step = Math.min(cycle, rows);
  let shared: Stretch | undefined;
  for (let k = 1; k < starts.length; k++) {
    const [start, stop] = [starts[k - 1], starts[k]];
    if (shared && stop - shared.first <= rows) {
      shared.to = shared.end = stop;
      continue;
    }
    const count = Math.ceil((stop - start) / (rows + margin));
    const cut = (n: number): number =>
      n < count ? start + step * Math.floor((n * (stop - start)) / count / step) : stop;
    for (let n = 0; n < count; n++) {
      const [first, end] = [cut(n), cut(n + 1)];
      stretches.push({ first, end, from: Math.max(first - margin, start), to: Math.min(end + margin, stop) });
    }
    shared = count === 1 ? stretches.at(-1) : undefined;
  }
  return stretches;
}

export async function blockOf(
  sheet: Sheet,
  columns: readonly FeatureIndex[],
  wanted: number[],
  scale: keyof OnScales<unknown>,
  { from, to }: Stretch,
  run: Run,
): Promise<Block> {
  const rows = to - from;
  const data = allocate(Float32Array, rows * columns.length) as Float32Array;
  const copy = (start: number, end: number): void => {
    for (let n = start; n < end; n++) {
      const { variable, feature } = columns[n];
      data.set(sheet.variables[variable].features[feature][scale].subarray(from, to), n * rows);
    }
  };
  await run.inSlices(columns.length, copy, rows / 8);
  return {
    data,
    shape: [rows, 1, columns.length],
    times: rows === sheet.rowCount ? sheet.times : sheet.times.slice(from, to),
    starts: startsWithin(sheet.starts, from, to),
    isPlaced: sheet.isPlaced,
    variables: columns.map(({ variable }) => sheet.tied?.find((set) => set.includes(variable))?.[0] ?? variable),
    classes: columns.map(({ variable }) => +(sheet.variables[variable].model.kind === 'class')),
    wanted,
  };
}

/** The index of the first of these rising rows that is not below `row`. */
export function firstFrom(rows: ArrayLike<number>, row: number): number {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rows[middle] < row) low = middle + 1;
    else high = middle;
  }
  return low;
}

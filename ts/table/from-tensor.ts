// A tensor's entries as the columns of a table, and back.
import { allocate, typeOf } from '../base/allocate.js';
import type { FloatArray } from '../base/tensor.js';

/** Row r of column c is the entry at `rows[r] + columns[c]`. */
export interface Placement {
  rows: Int32Array;
  columns: Int32Array;
}

/** Lets the event loop in between slices of a long loop. */
export interface Slicer {
  inSlices: (count: number, work: (start: number, end: number) => void, cost?: number) => Promise<void>;
}

/** Each column in an array of its own. */
export async function gatherColumns<Values extends FloatArray | Uint8Array>(
  values: Values,
  { rows, columns }: Placement,
  slicer: Slicer,
): Promise<Values[]> {
  const all: Values[] = [];
  for (const offset of columns) {
    const column = values instanceof Uint8Array ? new Uint8Array(rows.length) : allocate(typeOf(values), rows.length);
    await slicer.inSlices(rows.length, (start, end) => {
      for (let row = start; row < end; row++) column[row] = values[offset + rows[row]];
    });
    all.push(column as Values);
  }
  return all;
}

/** Writes the first columns of a table, as many as the placement has, into an array that is laid out as the tensor. */
export async function scatterColumns(
  source: readonly FloatArray[],
  target: FloatArray,
  { rows, columns }: Placement,
  slicer: Slicer,
): Promise<FloatArray> {
  for (const [n, offset] of columns.entries()) {
    const column = source[n];
    await slicer.inSlices(rows.length, (start, end) => {
      for (let row = start; row < end; row++) target[offset + rows[row]] = column[row];
    });
  }
  return target;
}

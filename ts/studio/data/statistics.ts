import type { Reader } from '../../display/range.js';
import { memoLast } from '../ui/memo.js';
import type { Values } from './gaps.js';
import { type Geometry, type Lattice, lineThrough, splitAxes, stridesOf, type View } from './view.js';

const CANDIDATES_PER_SIDE = 9;

export const countOf = memoLast((flags: Uint8Array) => flags.reduce((sum, flag) => sum + flag, 0));

/** The view with its cursor where the values vary most across slices: a better first plot than flat background. */
export function atLiveliestPoint(read: Reader, geometry: Geometry, view: View): View {
  if (view.sliceAxis === null) return view;
  const { shape } = geometry;
  const [rowAxis, columnAxis] = splitAxes(geometry, view.sliceAxis).within;
  const place = (axis: number, step: number): number => Math.floor((step * shape[axis]) / (CANDIDATES_PER_SIDE + 1));
  let best = { cursor: view.cursor, spread: 0 };
  for (let row = 1; row <= CANDIDATES_PER_SIDE; row++) {
    for (let column = 1; column <= CANDIDATES_PER_SIDE; column++) {
      const cursor = view.cursor.with(rowAxis, place(rowAxis, row)).with(columnAxis, place(columnAxis, column));
      const line = lineThrough(shape, cursor, view.sliceAxis).map(read).filter(Number.isFinite);
      const mean = line.reduce((sum, value) => sum + value, 0) / line.length;
      const spread = line.reduce((sum, value) => sum + (value - mean) ** 2, 0);
      if (spread > best.spread) best = { cursor, spread };
    }
  }
  return { ...view, cursor: best.cursor };
}

/** For each index of some axes, row-major in the order given: the share of its entries that are missing. */
export function missingShares(causes: Uint8Array, shape: readonly number[], axes: readonly number[]): Float32Array {
  const kept = axes.map((axis) => shape[axis]);
  const counts = new Float64Array(kept.reduce((count, length) => count * length, 1));
  // Padded to four axes, each index adds a fixed step to the position of its count.
  const lengths = [...shape, 1, 1];
  const steps = lengths.map((_, axis) => (axes.includes(axis) ? stridesOf(kept)[axes.indexOf(axis)] : 0));
  const inner = Uint32Array.from(
    { length: lengths[2] * lengths[3] },
    (_, k) => Math.floor(k / lengths[3]) * steps[2] + (k % lengths[3]) * steps[3],
  );
  for (let i = 0, position = 0; i < lengths[0]; i++) {
    for (let j = 0; j < lengths[1]; j++) {
      const start = i * steps[0] + j * steps[1];
      for (let k = 0; k < inner.length; k++) if (causes[position++] !== 0) counts[start + inner[k]]++;
    }
  }
  return Float32Array.from(counts, (count) => (count * counts.length) / causes.length);
}

/** 1 for the entries of each place that has no value at any index of `timeAxis`, such as land; null if there is none. */
export function neverObserved(values: Values, shape: readonly number[], timeAxis: number): Uint8Array | null {
  const [length, stride] = [shape[timeAxis], stridesOf(shape)[timeAxis]];
  let mask: Uint8Array | null = null;
  for (let block = 0; block < values.length; block += length * stride) {
    for (let start = block; start < block + stride; start++) {
      let time = 0;
      while (time < length && Number.isNaN(values[start + time * stride])) time++;
      if (time < length) continue;
      mask ??= new Uint8Array(values.length);
      while (time-- > 0) mask[start + time * stride] = 1;
    }
  }
  return mask;
}

/** The first column of a slice that has a gap; null if none has. */
export function firstColumnOfGaps(
  causes: Uint8Array,
  { rows, columns, rowStride, columnStride, origin }: Lattice,
): number | null {
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++)
      if (causes[origin + row * rowStride + column * columnStride] !== 0) return column;
  }
  return null;
}

import type { Reader } from '../../display/range.js';
import { splitAxes, tubeOf, type View } from './view.js';

const CANDIDATES_PER_SIDE = 9;

/** The view with its cursor on the tube that varies most, of a grid of them: a better first plot than flat background. */
export function atLiveliestTube(read: Reader, shape: readonly number[], view: View): View {
  if (view.sliceAxis === null) return view;
  const [rowAxis, columnAxis] = splitAxes(shape, view.sliceAxis).within;
  const place = (axis: number, step: number): number => Math.floor((step * shape[axis]) / (CANDIDATES_PER_SIDE + 1));
  let best = { cursor: view.cursor, spread: 0 };
  for (let row = 1; row <= CANDIDATES_PER_SIDE; row++) {
    for (let column = 1; column <= CANDIDATES_PER_SIDE; column++) {
      const cursor = view.cursor.with(rowAxis, place(rowAxis, row)).with(columnAxis, place(columnAxis, column));
      const tube = tubeOf(shape, cursor, view.sliceAxis).map(read).filter(Number.isFinite);
      const mean = tube.reduce((sum, value) => sum + value, 0) / tube.length;
      const spread = tube.reduce((sum, value) => sum + (value - mean) ** 2, 0);
      if (spread > best.spread) best = { cursor, spread };
    }
  }
  return { ...view, cursor: best.cursor };
}

/** Where the gaps are, as seen from one slice axis. */
export interface GapCensus {
  /** For each pixel of the picture, row by row: the share of the entries behind it that are missing. */
  byPixel: Float32Array;
  /** For each index along the slice axis: the share of its entries that are missing. */
  bySlice: Float32Array;
}

export function gapCensus(causes: Uint8Array, shape: readonly number[], sliceAxis: number | null): GapCensus {
  const { within } = splitAxes(shape, sliceAxis);
  const byPixel = new Float32Array(shape[within[0]] * shape[within[1]]);
  const bySlice = new Float64Array(sliceAxis === null ? 1 : shape[sliceAxis]);
  // Padded to four axes, each index adds a fixed step to the pixel's and the slice's position.
  const lengths = [...shape, 1, 1];
  const pixelStep = lengths.map((_, axis) => (axis === within[0] ? shape[within[1]] : Number(axis === within[1])));
  const sliceStep = lengths.map((_, axis) => Number(axis === sliceAxis));
  const inner = lengths[2] * lengths[3];
  const innerOffsets = (steps: number[]): Uint32Array =>
    Uint32Array.from({ length: inner }, (_, k) => Math.floor(k / lengths[3]) * steps[2] + (k % lengths[3]) * steps[3]);
  const [pixelOffsets, sliceOffsets] = [pixelStep, sliceStep].map(innerOffsets);

  for (let i = 0, position = 0; i < lengths[0]; i++) {
    for (let j = 0; j < lengths[1]; j++) {
      const pixel = i * pixelStep[0] + j * pixelStep[1];
      const slice = i * sliceStep[0] + j * sliceStep[1];
      for (let k = 0; k < inner; k++, position++) {
        if (causes[position] === 0) continue;
        byPixel[pixel + pixelOffsets[k]]++;
        bySlice[slice + sliceOffsets[k]]++;
      }
    }
  }
  return {
    byPixel: byPixel.map((count) => (count * byPixel.length) / causes.length),
    bySlice: Float32Array.from(bySlice, (count) => (count * bySlice.length) / causes.length),
  };
}

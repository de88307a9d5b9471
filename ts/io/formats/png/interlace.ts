import { unpackBits } from '../../support/bits.js';
import { malformed } from '../../support/refusals.js';

// An interlaced image is seven smaller ones, its passes. fast-png reads them only at 8 and 16 bits.

/** The first column and row of each pass, and its steps across and down. */
// prettier-ignore
const PASSES = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

interface Pass {
  left: number;
  top: number;
  across: number;
  down: number;
  columns: number;
  rows: number;
  /** Without the byte that names the row's filter. */
  rowBytes: number;
}

/** Those that have any pixels. An image that is not interlaced is one pass. */
export function passesOf(width: number, height: number, pixelBits: number, interlaced: boolean): Pass[] {
  return (interlaced ? PASSES : [[0, 0, 1, 1]])
    .map(([left, top, across, down]) => {
      const [columns, rows] = [Math.ceil((width - left) / across), Math.ceil((height - top) / down)];
      return { left, top, across, down, columns, rows, rowBytes: Math.ceil((columns * pixelBits) / 8) };
    })
    .filter(({ columns, rows }) => columns > 0 && rows > 0);
}

/** By the code of the filter: what a byte is taken to be, from those to its left, above it, and in the corner. */
const PREDICTORS: readonly ((left: number, above: number, corner: number) => number)[] = [
  () => 0,
  (left) => left,
  (_, above) => above,
  (left, above) => (left + above) >> 1,
  (left, above, corner) => {
    const distance = (value: number): number => Math.abs(left + above - corner - value);
    const nearer = distance(above) < distance(left) ? above : left;
    return distance(corner) < distance(nearer) ? corner : nearer;
  },
];

/** A byte for each pixel of fewer than 8 bits. `filtered` is overwritten. */
export function joinPasses(
  filtered: Uint8Array,
  passes: readonly Pass[],
  width: number,
  height: number,
  bits: number,
): Uint8Array {
  const pixels = new Uint8Array(width * height);
  let start = 0;
  for (const { left, top, across, down, columns, rows, rowBytes } of passes) {
    let above: Uint8Array = new Uint8Array(rowBytes);
    for (let y = 0; y < rows; y++) {
      const predict = PREDICTORS.at(filtered[start++]);
      if (!predict) throw malformed('The file is damaged: a row has an unknown filter.');
      const row = filtered.subarray(start, (start += rowBytes));
      for (let i = 0; i < rowBytes; i++) row[i] += predict(i && row[i - 1], above[i], i && above[i - 1]);
      const first = (top + y * down) * width + left;
      unpackBits(row, bits, columns, 1).forEach((value, x) => (pixels[first + x * across] = value));
      above = row;
    }
  }
  return pixels;
}

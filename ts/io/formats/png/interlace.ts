import { unpackBits } from '../../support/bits.js';
import { unfilter } from './filters.js';

// An interlaced image is seven smaller ones, its passes.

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

/** The bytes of each pixel in turn, or one byte for a pixel of fewer than 8 bits. `filtered` is overwritten. */
export function joinPasses(
  filtered: Uint8Array,
  passes: readonly Pass[],
  width: number,
  height: number,
  pixelBits: number,
): Uint8Array {
  const size = Math.ceil(pixelBits / 8);
  const pixels = new Uint8Array(width * height * size);
  let start = 0;
  for (const { left, top, across, down, columns, rows, rowBytes } of passes) {
    let above: Uint8Array = new Uint8Array(rowBytes);
    for (let y = 0; y < rows; y++) {
      const filter = filtered[start++];
      const row = filtered.subarray(start, (start += rowBytes));
      unfilter(filter, row, above, size);
      above = row;
      const own = pixelBits < 8 ? unpackBits(row, pixelBits, columns, 1) : row;
      const first = ((top + y * down) * width + left) * size;
      if (across === 1) pixels.set(own, first);
      else for (let i = 0; i < own.length; i++) pixels[first + (i - (i % size)) * across + (i % size)] = own[i];
    }
  }
  return pixels;
}

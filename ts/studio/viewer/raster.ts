import type { Range, Reader } from '../../display/range.js';
import type { Lattice } from '../data/view.js';
import { drawingContext } from '../ui/dom.js';
import { type ColourMap, LEVELS, lookupTable } from './colour-maps.js';

/** How entries become colours: one channel through a colour map, or three as red, green and blue. */
export interface Picture {
  channels: readonly { read: Reader; range: Range }[];
  map: ColourMap;
}

/** Red, and thin enough for the damage under it to be seen. */
const MARK = [255, 40, 90, 120];

/** Draws a pixel for each point of a lattice. `paint` gives it its red, green, blue and opacity, from `pixel` on. */
function draw(
  canvas: HTMLCanvasElement,
  { rows, columns, rowStride, columnStride, origin }: Lattice,
  paint: (rgba: Uint8ClampedArray, pixel: number, position: number) => void,
): void {
  const image = new ImageData(columns, rows);
  const rgba = image.data;
  for (let row = 0, pixel = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, pixel += 4)
      paint(rgba, pixel, origin + row * rowStride + column * columnStride);
  }
  Object.assign(canvas, { width: columns, height: rows });
  drawingContext(canvas).putImageData(image, 0, 0);
}

export function drawPicture(canvas: HTMLCanvasElement, lattice: Lattice, { channels, map }: Picture): void {
  const table = lookupTable(map);
  const reads = channels.map(({ read }) => read);
  const lows = channels.map(({ range }) => range[0]);
  const scales = channels.map(({ range: [low, high] }) => (LEVELS - 1) / (high - low));
  draw(canvas, lattice, (rgba, pixel, position) => {
    rgba[pixel + 3] = 255;
    if (reads.length === 1) {
      const level = (reads[0](position) - lows[0]) * scales[0];
      const entry = 3 * Math.round(Math.min(Math.max(level, 0), LEVELS - 1));
      for (let c = 0; c < 3; c++) rgba[pixel + c] = Number.isNaN(level) ? map.gap[c] : table[entry + c];
      return;
    }
    for (let c = 0; c < 3; c++) {
      const level = (reads[c](position) - lows[c]) * scales[c];
      rgba[pixel + c] = Number.isNaN(level) ? map.gap[c] : level;
    }
  });
}

export function drawMarks(canvas: HTMLCanvasElement, lattice: Lattice, isMarked: (position: number) => boolean): void {
  draw(canvas, lattice, (rgba, pixel, position) => {
    if (isMarked(position)) for (let c = 0; c < 4; c++) rgba[pixel + c] = MARK[c];
  });
}

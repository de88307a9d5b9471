import type { Range, Reader } from '../../display/range.js';
import type { Plane } from '../data/view.js';
import { drawingContext } from '../ui/dom.js';
import { type ColourMap, LEVELS, lookupTable } from './colour-maps.js';

/** A picture of a plane: one channel through a colour map, or three as red, green and blue. */
export interface Picture {
  plane: Pick<Plane, 'rows' | 'columns' | 'rowStride' | 'columnStride' | 'origin'>;
  channels: readonly { read: Reader; range: Range }[];
  map: ColourMap;
}

/** Longer sides are sampled: browsers limit a canvas's size, and no pane is wider than this. */
const LONGEST_SIDE = 1600;

export function rasterise({ plane, channels, map }: Picture): {
  width: number;
  height: number;
  rgba: Uint8ClampedArray;
} {
  const width = Math.min(plane.columns, LONGEST_SIDE);
  const height = Math.min(plane.rows, LONGEST_SIDE);
  const rgba = new Uint8ClampedArray(4 * width * height).fill(255);
  const table = lookupTable(map);
  const levels = channels.map(({ read, range: [low, high] }): Reader => {
    const scale = (LEVELS - 1) / (high - low);
    return (position) => (read(position) - low) * scale;
  });

  for (let y = 0, pixel = 0; y < height; y++) {
    const rowStart = plane.origin + Math.floor((y * plane.rows) / height) * plane.rowStride;
    for (let x = 0; x < width; x++, pixel += 4) {
      const position = rowStart + Math.floor((x * plane.columns) / width) * plane.columnStride;
      if (levels.length === 1) {
        const level = levels[0](position);
        const entry = 3 * Math.round(Math.min(Math.max(level, 0), LEVELS - 1));
        for (let c = 0; c < 3; c++) rgba[pixel + c] = Number.isNaN(level) ? map.gap[c] : table[entry + c];
      } else {
        for (let c = 0; c < 3; c++) {
          const level = levels[c](position);
          rgba[pixel + c] = Number.isNaN(level) ? map.gap[c] : level;
        }
      }
    }
  }
  return { width, height, rgba };
}

export function drawPicture(canvas: HTMLCanvasElement, picture: Picture): void {
  const { width, height, rgba } = rasterise(picture);
  Object.assign(canvas, { width, height });
  const image = new ImageData(width, height);
  image.data.set(rgba);
  drawingContext(canvas).putImageData(image, 0, 0);
}

import type { Picture } from './plane.js';

/** The letters of the captions, 5 x 7. Each number is a row, with the leftmost dot as its highest bit. */
const GLYPHS: Partial<Record<string, readonly number[]>> = {
  B: [30, 17, 17, 30, 17, 17, 30],
  C: [14, 17, 16, 16, 16, 17, 14],
  D: [30, 17, 17, 17, 17, 17, 30],
  E: [31, 16, 16, 30, 16, 16, 31],
  H: [17, 17, 17, 31, 17, 17, 17],
  L: [16, 16, 16, 16, 16, 16, 31],
  M: [17, 27, 21, 21, 17, 17, 17],
  O: [14, 17, 17, 17, 17, 17, 14],
  P: [30, 17, 17, 30, 16, 16, 16],
  R: [30, 17, 17, 30, 20, 18, 17],
  S: [15, 16, 16, 14, 1, 1, 30],
  T: [31, 4, 4, 4, 4, 4, 4],
  U: [17, 17, 17, 17, 17, 17, 14],
  V: [17, 17, 17, 17, 17, 10, 4],
};

/** In pixels. */
const DOT = 2;
const MARGIN = 12;
const CAPTION_HEIGHT = 7 * DOT + MARGIN;
const PANEL = { width: 480, height: 384 };
const INK = [40, 44, 52];

/** Three pictures of one size, enlarged, side by side under their names. */
export function comparisonStrip(pictures: Record<'observed' | 'completed' | 'truth', Picture>): Picture {
  const [rows, columns] = pictures.truth.shape;
  const [zoomY, zoomX] = [PANEL.height / rows, PANEL.width / columns].map((zoom) => Math.max(1, Math.floor(zoom)));
  // Square pixels, unless the slice is so narrow that they would leave a sliver.
  const pixelWidth = zoomX > 2 * zoomY ? zoomX : Math.min(zoomX, zoomY);
  const pixelHeight = Math.min(zoomX, zoomY);
  const step = columns * pixelWidth + MARGIN;
  const [width, height] = [MARGIN + 3 * step, 2 * MARGIN + CAPTION_HEIGHT + rows * pixelHeight];
  const data = new Uint8Array(height * width * 3).fill(255);
  const fill = (left: number, top: number, across: number, down: number, colour: ArrayLike<number>): void => {
    for (let y = top; y < top + down; y++) {
      for (let x = left; x < left + across; x++) data.set(colour, 3 * (y * width + x));
    }
  };

  for (const [index, name] of (['observed', 'completed', 'truth'] as const).entries()) {
    const left = MARGIN + index * step;
    for (const [x, y] of dotsOf(name)) fill(left + x * DOT, MARGIN + y * DOT, DOT, DOT, INK);
    for (let pixel = 0; pixel < rows * columns; pixel++) {
      const [x, y] = [(pixel % columns) * pixelWidth, Math.floor(pixel / columns) * pixelHeight];
      const colour = pictures[name].data.subarray(3 * pixel, 3 * pixel + 3);
      fill(left + x, MARGIN + CAPTION_HEIGHT + y, pixelWidth, pixelHeight, colour);
    }
  }
  return { data, shape: [height, width, 3] };
}

function* dotsOf(caption: string): Generator<[x: number, y: number]> {
  for (let place = 0; place < caption.length; place++) {
    for (const [y, row] of (GLYPHS[caption[place].toUpperCase()] ?? []).entries()) {
      for (let x = 0; x < 5; x++) if (row & (16 >> x)) yield [6 * place + x, y];
    }
  }
}

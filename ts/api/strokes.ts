// The damage that `mend` is given, and the boxes around it that are worth reading.
import { DtnnError } from '../base/errors.js';
import { CELL, findSites, overlap, type Rectangle } from '../methods/auto/grid/draw/sites.js';
import type { Run } from '../pipeline/run.js';
import { isPixels, type Pixels } from './image-data.js';

/** Of a pixel's four bytes, read as one little-endian word. */
const [ALPHA, COLOURS] = [0xff << 24, 0xffffff];
/** Damage on more than this share of a picture was most likely given the wrong way round. */
const MOST = 0.9;
const LIMITS = { side: 512, margin: 512 };

/** A pixel is damaged if its word has any of the bits. */
export interface Strokes {
  words: Int32Array | Uint8Array | Uint8ClampedArray;
  bits: number;
}

export function strokesOf(damage: Pixels | ArrayLike<number | boolean>, { width, height }: Pixels): Strokes {
  if (isPixels(damage) && damage.width === width && damage.height === height) {
    const bytes = damage.data.byteOffset % 4 === 0 ? damage.data : new Uint8Array(damage.data);
    const words = new Int32Array(bytes.buffer, bytes.byteOffset, width * height);
    return { words, bits: words.every((word) => (word & ALPHA) === ALPHA) ? COLOURS : ALPHA };
  }
  const flat = Object(damage) as ArrayLike<number | boolean>;
  if (flat.length === width * height) {
    const isBytes = flat instanceof Uint8Array || flat instanceof Uint8ClampedArray;
    return { words: isBytes ? flat : Uint8Array.from(flat, (value) => +Boolean(value)), bits: 0xff };
  }
  const given = isPixels(damage) ? `is ${damage.width} wide and ${damage.height} high` : 'is not that';
  const wanted = `an ImageData that is ${width} wide and ${height} high, or ${width * height} numbers`;
  throw new DtnnError('MASK_SHAPE', `The damage must be ${wanted}, but it ${given}.`);
}

/** Boxes that do not overlap, as x and y, with all the damage and its surroundings. */
export async function boxesAround({ words, bits }: Strokes, { width, height }: Pixels, run: Run): Promise<Rectangle[]> {
  const step = Math.ceil(width / CELL);
  const cells = new Uint8Array(step * Math.ceil(height / CELL));
  let count = 0;
  const scan = (start: number, end: number): void => {
    for (let y = start; y < end; y++) {
      if (!(unionOf(words, y * width, (y + 1) * width) & bits)) continue;
      for (let x = 0; x < width; x++) {
        if (!(words[y * width + x] & bits)) continue;
        cells[Math.floor(x / CELL) + step * Math.floor(y / CELL)] = 1;
        count++;
      }
    }
  };
  await run.inSlices(height, scan, width / 16);
  if (count > MOST * width * height) {
    const advice = 'It must be transparent, black or 0 where the picture is intact.';
    throw new DtnnError(
      'MASK_VALUE',
      `The damage covers ${Math.floor((100 * count) / (width * height))}% of the picture. ${advice}`,
    );
  }

  let boxes: Rectangle[] = [];
  for (let { crop: box } of findSites(cells, [width, height], LIMITS)) {
    for (let other; (other = boxes.find((each) => overlap(each, box)));) {
      const { from, to } = other;
      boxes = boxes.filter((each) => each.from !== from);
      box = { from: box.from.map((at, n) => Math.min(at, from[n])), to: box.to.map((at, n) => Math.max(at, to[n])) };
    }
    boxes.push(box);
  }
  return boxes;
}

/** All the bits that any of these words has. Nearly every row is blank, so this loop is most of a large canvas's cost. */
function unionOf(words: Strokes['words'], from: number, to: number): number {
  let [union, i] = [0, from];
  for (; i + 8 <= to; i += 8)
    union |=
      words[i] | words[i + 1] | words[i + 2] | words[i + 3] | words[i + 4] | words[i + 5] | words[i + 6] | words[i + 7];
  for (; i < to; i++) union |= words[i];
  return union;
}

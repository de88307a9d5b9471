import { DtnnError } from '../base/errors.js';
import type { Hints } from '../base/hints.js';
import { callback, checkOptionsOf, integer } from '../base/rules.js';
import { lengthsOf, type Rectangle } from '../methods/auto/grid/draw/sites.js';
import { auto } from '../methods/auto/index.js';
import type { AutoOptions } from '../pipeline/options.js';
import { Run } from '../pipeline/run.js';
import { LANE_RULES } from '../workers/pool.js';
import { complete } from './complete.js';
import { isPixels, pictureOf, type Picture, type Pixels } from './image-data.js';
import { boxesAround, strokesOf, type Strokes } from './strokes.js';

/** As for `complete`, but `fill` is `realistic` by default. */
export type MendOptions = Pick<AutoOptions, 'fill' | 'effort' | 'seed' | 'signal' | 'pool' | 'workers' | 'onProgress'>;

const [RGB, RGBA] = [3, 4];
const HINTS: Hints = { axes: [{ role: 'space' }, { role: 'space' }, { role: 'channel' }] };

/**
 * A copy of a picture, with its damage painted over. No other pixel changes, and no pixel's alpha.
 *
 * `damage` is the strokes: an `ImageData` of the same size, which is transparent or black where the picture is intact,
 * or one number for each pixel, which is 0 there. A pixel that a stroke touches at all is replaced. Only the
 * surroundings of the strokes are read, so the time follows them and not the picture. Leave both arguments alone until
 * the call settles. It rejects with a `DtnnError`.
 */
export async function mend(
  image: Pixels,
  damage: Pixels | ArrayLike<number | boolean>,
  options: MendOptions = {},
): Promise<Picture> {
  const { fill, effort } = auto.rules;
  const seed = integer(0, Number.MAX_SAFE_INTEGER);
  checkOptionsOf('mend', options, { fill, effort, seed, onProgress: callback, ...LANE_RULES });
  if (!isPixels(image))
    throw new DtnnError('INVALID_TENSOR', 'The picture is not an ImageData with 4 bytes for each pixel.');
  const strokes = strokesOf(damage, image);

  const run = new Run(options);
  try {
    run.lane.warm(1);
    const boxes = await boxesAround(strokes, image, run);
    const result = { width: image.width, height: image.height, data: new Uint8ClampedArray(image.data) };
    for (const [n, box] of boxes.entries()) {
      run.enter('solving', 1 / (boxes.length - n));
      const onProgress: MendOptions['onProgress'] = ({ fraction }) => run.advance(fraction);
      await mendBox(result, strokes, box, { ...options, fill: options.fill ?? 'realistic', onProgress }, run);
    }
    run.finish();
    return pictureOf(result.data, image);
  } finally {
    run.close();
  }
}

/** Fully transparent pixels have no colour: they are neither copied nor filled. */
async function mendBox(
  { data: bytes, width }: Pixels,
  { words, bits }: Strokes,
  box: Rectangle,
  options: MendOptions,
  run: Run,
): Promise<void> {
  const [[cols, rows], [left, top]] = [lengthsOf(box), box.from];
  const forEachPixel = (visit: (own: number, pixel: number) => void): Promise<void> =>
    run.inSlices(
      rows,
      (start, end) => {
        for (let y = start; y < end; y++)
          for (let x = 0; x < cols; x++) visit(y * cols + x, (top + y) * width + left + x);
      },
      cols,
    );
  const [data, clear] = [new Float32Array(rows * cols * RGB), new Uint8Array(rows * cols)];
  let wanted = 0;
  await forEachPixel((own, pixel) => {
    clear[own] = +(bytes[pixel * RGBA + RGB] === 0);
    const isDamaged = (words[pixel] & bits) !== 0;
    wanted += +(isDamaged && !clear[own]);
    for (let c = 0; c < RGB; c++) data[own * RGB + c] = isDamaged || clear[own] ? NaN : bytes[pixel * RGBA + c];
  });
  if (wanted === 0) return;

  const exclude = clear.includes(1) ? { data: clear, shape: [rows, cols] } : undefined;
  const tensor = { data, shape: [rows, cols, RGB], hints: HINTS };
  const { data: filled } = await complete(tensor, { ...options, exclude, outliers: 'trust', transfer: true });
  await forEachPixel((own, pixel) => {
    if (words[pixel] & bits && !clear[own])
      for (let c = 0; c < RGB; c++) bytes[pixel * RGBA + c] = filled[own * RGB + c];
  });
}

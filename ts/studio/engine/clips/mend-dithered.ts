// Mends a GIF that is held whole and has an ordered dither, which must be off while the gaps are filled.
import { complete, type CompleteOptions, type Completion, type FloatArray } from 'dtnn';
import type { Dataset } from 'dtnn/io';
import { type Gaps, observedValues, type Values } from '../../data/gaps.js';
import { redithered, undithered } from './dither.js';
import type { Reel } from './footage.js';
import { frameOf, putFrame } from './whole.js';

/** In place. */
async function changeFrames(
  clip: FloatArray,
  change: typeof undithered,
  { footage, frames }: Reel,
  { causes }: Gaps,
): Promise<void> {
  const { height, width } = footage;
  for await (const { index, dither } of frames(0)) {
    if (!dither) continue;
    const [rgb, flags] = [clip, causes].map((entries) => new Uint8Array(frameOf(entries, footage, index).buffer));
    const kept = new Uint8Array(height * width).map((_, pixel) =>
      Number((flags[3 * pixel] | flags[3 * pixel + 1] | flags[3 * pixel + 2]) === 0),
    );
    putFrame(clip, footage, index, change(rgb, kept, { top: 0, left: 0, height, width }, dither));
  }
}

export async function mendDithered(
  reel: Reel,
  { data, shape, hints }: Dataset,
  gaps: Gaps,
  options: CompleteOptions,
): Promise<Completion> {
  const values = data as Values;
  const plain = observedValues(values, gaps);
  await changeFrames(plain, undithered, reel, gaps);
  const completion = await complete(
    { data: observedValues(plain, gaps), shape, hints },
    { ...options, transfer: true },
  );
  await changeFrames(completion.data, redithered, reel, gaps);
  const replaced = 'outliers' in options && options.outliers === 'replace' ? completion.outliers?.data : undefined;
  for (let at = 0; at < values.length; at++)
    if (gaps.causes[at] === 0 && !replaced?.[at]) completion.data[at] = values[at];
  return completion;
}

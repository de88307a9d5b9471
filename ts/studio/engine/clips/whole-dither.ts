// The ordered dither of a GIF that is held whole, which must be off while the gaps are filled.
import type { FloatArray } from 'dtnn';
import type { Gaps } from '../../data/gaps.js';
import { redithered, undithered } from './dither.js';
import type { Reel } from './footage.js';
import { frameOf, putFrame } from './whole.js';

/** In place. */
export async function switchDither(
  clip: FloatArray,
  isOn: boolean,
  { footage, frames }: Reel,
  { causes }: Gaps,
): Promise<void> {
  const { height, width } = footage;
  const change = isOn ? redithered : undithered;
  for await (const { index, dither } of frames(0)) {
    if (!dither) continue;
    const [rgb, flags] = [clip, causes].map((entries) => new Uint8Array(frameOf(entries, footage, index).buffer));
    const kept = new Uint8Array(height * width).map((_, pixel) =>
      Number((flags[3 * pixel] | flags[3 * pixel + 1] | flags[3 * pixel + 2]) === 0),
    );
    putFrame(clip, footage, index, change(rgb, kept, { top: 0, left: 0, height, width }, dither));
  }
}

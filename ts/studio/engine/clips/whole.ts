// A video file that is held whole. It is an array like any other, of height x width x frames x red, green and blue.
import type { FloatArray } from 'dtnn';
import { type Footage, type Reel, withoutAlpha } from './footage.js';

type Entries = FloatArray | Uint8Array;

/** In RGB, rounded and clamped. */
export function frameOf(
  clip: Entries,
  { height, width, times }: Footage,
  index: number,
): Uint8ClampedArray<ArrayBuffer> {
  const rgb = new Uint8ClampedArray(3 * height * width);
  for (let from = 3 * index, to = 0; to < rgb.length; from += 3 * times.length, to += 3)
    for (let c = 0; c < 3; c++) rgb[to + c] = clip[from + c];
  return rgb;
}

export function putFrame(clip: Entries, { times }: Footage, index: number, rgb: Uint8Array): void {
  for (let from = 0, to = 3 * index; from < rgb.length; from += 3, to += 3 * times.length)
    for (let c = 0; c < 3; c++) clip[to + c] = rgb[from + c];
}

export async function decodeWhole({ footage, frames }: Reel): Promise<Uint8Array> {
  const clip = new Uint8Array(3 * footage.height * footage.width * footage.times.length);
  for await (const { index, read } of frames(0)) putFrame(clip, footage, index, withoutAlpha(await read()));
  return clip;
}

/** Changes a frame in RGBA to that of a result, in place. What changes becomes opaque. */
export function applyResult(result: FloatArray, footage: Footage, index: number, rgba: Uint8ClampedArray): void {
  const rgb = frameOf(result, footage, index);
  for (let from = 0, to = 0; from < rgb.length; from += 3, to += 4) {
    if (rgb[from] === rgba[to] && rgb[from + 1] === rgba[to + 1] && rgb[from + 2] === rgba[to + 2]) continue;
    for (let c = 0; c < 4; c++) rgba[to + c] = c < 3 ? rgb[from + c] : 255;
  }
}

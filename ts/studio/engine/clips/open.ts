import type { Dataset } from 'dtnn/io';
import type { ClipFormat, Footage, Reel } from './footage.js';
import { Stills } from './stills.js';

/** ZIP counts bytes in 32 bits and files in 16. A PNG file may be a little larger than its pixels. */
const ZIP_LIMITS = { bytes: 0.99 * 2 ** 32, files: 2 ** 16 - 1 };

function fitsZip({ height, width, times }: Footage): boolean {
  return times.length <= ZIP_LIMITS.files && 3 * height * width * times.length <= ZIP_LIMITS.bytes;
}

/** To the rest of the studio, a video file is its first frame. */
export async function openClip(file: File, format: ClipFormat): Promise<{ dataset: Dataset; reel: Reel }> {
  const reel = await (format === 'gif'
    ? (await import('./gif.js')).openGif(file)
    : (await import('./video.js')).openVideo(file, format));
  const { footage, notes } = reel;
  if (!fitsZip(footage)) delete footage.losses.png;
  const stills = new Stills(reel);
  const data = await stills.at(0).finally(() => stills.close());
  const axes = ['height', 'width', 'channel'].map((name) => ({ name }));
  const shape = [footage.height, footage.width, 3];
  return { dataset: { data, shape, format: 'npy', dtype: 'uint8', axes, notes, metadata: {} }, reel };
}

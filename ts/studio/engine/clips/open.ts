import type { Dataset } from 'dtnn/io';
import type { ClipFormat, Footage, Reel, Stream } from './footage.js';
import { roomForWhole } from './room.js';
import { Stills } from './stills.js';
import { decodeWhole } from './whole.js';

const AXES = [
  { name: 'height', role: 'space' },
  { name: 'width', role: 'space' },
  { name: 'frame', role: 'time' },
  { name: 'channel', role: 'channel' },
] as const;

/** ZIP counts bytes in 32 bits and files in 16. A PNG file may be a little larger than its pixels. */
const ZIP_LIMITS = { bytes: 0.99 * 2 ** 32, files: 2 ** 16 - 1 };

function fitsZip({ height, width, times }: Footage): boolean {
  return times.length <= ZIP_LIMITS.files && 3 * height * width * times.length <= ZIP_LIMITS.bytes;
}

function firstFrameOf(reel: Reel): Promise<Uint8Array> {
  const stills = new Stills(reel);
  return stills.at(0).finally(() => stills.close());
}

/**
 * A test, the uncertainty and the other methods need all frames at once. So a clip for which there is room is held whole, as
 * an array. A longer one goes through the stream, and to the rest of the studio its data is its first frame.
 */
export async function openClip(
  file: File,
  format: ClipFormat,
): Promise<{ dataset: Dataset; reel: Reel; stream?: Stream }> {
  const reel = await (format === 'gif'
    ? (await import('./gif.js')).openGif(file)
    : (await import('./video.js')).openVideo(file, format));
  const { footage, notes } = reel;
  if (!fitsZip(footage)) delete footage.losses.png;
  const { height, width, times } = footage;
  const common = { format: 'npy', dtype: 'uint8', notes, metadata: {} } as const;
  const room = roomForWhole(footage);
  if (times.length > room) {
    const axes = AXES.filter(({ role }) => role !== 'time').map(({ name }) => ({ name }));
    const dataset = { ...common, data: await firstFrameOf(reel), shape: [height, width, 3], axes };
    return { dataset, reel, stream: { frames: times.length, room } };
  }
  const [shape, axes] = [[height, width, times.length, 3], AXES.map(({ name }) => ({ name }))];
  return { dataset: { ...common, data: await decodeWhole(reel), shape, axes, hints: { axes: AXES } }, reel };
}

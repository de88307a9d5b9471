// How much of a video file this device has room for.
import type { FrameSize } from './footage.js';

/** A run on a whole clip takes about 20 bytes for each entry, and may have half of the memory. */
const ENTRIES_PER_GIGABYTE = 25e6;
/** The frames that the stream holds may take this share of it. */
const SHARE_FOR_STREAM = 1 / 4;
/** Of a device that does not tell, and the most that one tab can use. */
const GIGABYTES = { usual: 4, most: 8 };

function gigabytes(): number {
  const { deviceMemory = GIGABYTES.usual } = navigator as { deviceMemory?: number };
  return Math.min(deviceMemory, GIGABYTES.most);
}

/** The most frames of a clip that is held whole. */
export function roomForWhole({ height, width }: FrameSize): number {
  return Math.floor((gigabytes() * ENTRIES_PER_GIGABYTE) / (3 * height * width));
}

/** The most frames that the stream could hold at once. */
export function roomForStream({ height, width }: FrameSize): number {
  return Math.floor((SHARE_FOR_STREAM * gigabytes() * 2 ** 30) / (3 * height * width));
}

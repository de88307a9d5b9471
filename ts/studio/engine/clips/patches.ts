// The result of the stream: the new pixels alone. The page and the download lay the same ones over its frames.
import { BlobWriter } from './blob-writer.js';
import type { Crop } from './footage.js';

/**
 * A frame's patch lies between its offset and the next. It is a run of pixels after another: the first pixel and their
 * number, as two 32-bit integers, and then their red, green and blue.
 */
export interface Patches {
  blob: Blob;
  offsets: number[];
}

const HEAD_BYTES = 8;

export class PatchWriter {
  readonly #writer = new BlobWriter();
  readonly #offsets: number[] = [];
  readonly #frameWidth: number;

  constructor(frameWidth: number) {
    this.#frameWidth = frameWidth;
  }

  /** Takes the pixels of a crop where `mask` is 0. Frames come in order, and those that are passed over stay as they are. */
  add(frame: number, rgb: Uint8Array, mask: Uint8Array, { top, left, height, width }: Crop): void {
    while (this.#offsets.length <= frame) this.#offsets.push(this.#writer.size);
    const runs: [row: number, from: number, to: number][] = [];
    for (let row = 0; row < height; row++) {
      const line = mask.subarray(row * width, (row + 1) * width);
      for (let from = line.indexOf(0), to = 0; from >= 0; from = line.indexOf(0, to)) {
        for (to = from; to < width && line[to] === 0;) to++;
        runs.push([row, from, to]);
      }
    }
    const patch = new Uint8Array(runs.reduce((bytes, [, from, to]) => bytes + HEAD_BYTES + 3 * (to - from), 0));
    const heads = new DataView(patch.buffer);
    let at = 0;
    for (const [row, from, to] of runs) {
      heads.setUint32(at, (top + row) * this.#frameWidth + left + from);
      heads.setUint32(at + 4, to - from);
      patch.set(rgb.subarray(3 * (row * width + from), 3 * (row * width + to)), at + HEAD_BYTES);
      at += HEAD_BYTES + 3 * (to - from);
    }
    this.#writer.append(patch);
  }

  finish(): Patches {
    return { blob: this.#writer.finish(), offsets: [...this.#offsets, this.#writer.size] };
  }
}

/** Changes a whole frame in place. With a fourth channel, what is mended becomes opaque. */
export async function applyPatch(
  { blob, offsets }: Patches,
  frame: number,
  pixels: Uint8ClampedArray | Float32Array,
  channels: 3 | 4,
): Promise<void> {
  if (frame + 1 >= offsets.length) return;
  const patch = new Uint8Array(await blob.slice(offsets[frame], offsets[frame + 1]).arrayBuffer());
  const heads = new DataView(patch.buffer);
  for (let at = 0; at < patch.length;) {
    const [first, count] = [heads.getUint32(at), heads.getUint32(at + 4)];
    at += HEAD_BYTES;
    for (let to = channels * first; to < channels * (first + count); to += channels)
      for (let c = 0; c < channels; c++) pixels[to + c] = c < 3 ? patch[at++] : 255;
  }
}

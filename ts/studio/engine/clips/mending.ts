// The marked part of a video file, on its way to the library's stream and back.
import { transfer } from 'comlink';
import type { Frame, FrameOptions } from 'dtnn';
import { exceptionsOn, framesWithExceptions } from '../../data/frame-marks.js';
import { type Gaps, IN_FILE } from '../../data/gaps.js';
import { redithered, undithered } from './dither.js';
import { beyondBrowser, type Crop, type DecodedFrame, type Footage, type Reel, withoutAlpha } from './footage.js';
import { type Patches, PatchWriter } from './patches.js';
import { roomForStream } from './room.js';

/** How far around a gap the stream may look, in pixels and in frames. No more is decoded or held. */
const REACH = { pixels: 160, frames: 64 };
/** The most frames that the stream holds. */
const HELD_FRAMES = 81;

/** 1 for each pixel of a crop that is kept. */
type Mask = Uint8Array;

export interface RgbFrame extends Frame {
  data: Uint8Array;
}

/** The pixels around all the marks, of whichever frame. Its edges are even, as those of a frame's chroma are. */
function cropAround(gaps: Gaps, { height, width }: Footage): Crop {
  const [rows, columns] = [new Uint8Array(height), new Uint8Array(width)];
  const include = (at: number): void => {
    const pixel = Math.floor(at / 3);
    rows[Math.floor(pixel / width)] = columns[pixel % width] = 1;
  };
  for (let at = 0; at < gaps.causes.length; at++) if (gaps.causes[at] !== 0) include(at);
  for (const frame of framesWithExceptions(gaps))
    for (const [from, to] of exceptionsOn(gaps, frame)) for (let at = from; at < to; at += 3) include(at);
  const [[top, bottom], [left, right]] = [rows, columns].map((marked) => [
    Math.max(2 * Math.floor(marked.indexOf(1) / 2) - REACH.pixels, 0),
    Math.min(2 * Math.ceil((marked.lastIndexOf(1) + 1) / 2) + REACH.pixels, marked.length),
  ]);
  return { top, left, height: bottom - top, width: right - left };
}

/** The first frame that is needed, and the one after the last. */
function framesAround(gaps: Gaps, { times }: Footage): [number, number] {
  if (gaps.causes.some(Boolean)) return [0, times.length];
  const marked = framesWithExceptions(gaps);
  return [Math.max(marked[0] - REACH.frames, 0), Math.min(marked[marked.length - 1] + 1 + REACH.frames, times.length)];
}

function checkFits({ height, width }: Crop, frames: number, name: string): void {
  if (Math.min(frames, HELD_FRAMES) <= roomForStream({ height, width })) return;
  const reason = `The marks span ${width} × ${height} pixels with their surroundings, which is too much for this device's memory.`;
  throw beyondBrowser(reason, name, '\nOr mend one part of the picture at a time.');
}

/** Frames without exceptions get the very same mask. */
function masksOf(gaps: Gaps, { top, left, height, width }: Crop, frameWidth: number): (frame: number) => Mask {
  const common = new Uint8Array(height * width).map((_, pixel) => {
    const at = 3 * ((top + Math.floor(pixel / width)) * frameWidth + left + (pixel % width));
    return Number((gaps.causes[at] | gaps.causes[at + 1] | gaps.causes[at + 2]) === 0);
  });
  return (frame) => {
    const runs = exceptionsOn(gaps, frame);
    const mask = runs.length > 0 ? common.slice() : common;
    for (const [from, to] of runs) {
      for (let pixel = from / 3; pixel < to / 3; pixel++) {
        if (gaps.causes[3 * pixel] !== IN_FILE)
          mask[(Math.floor(pixel / frameWidth) - top) * width + (pixel % frameWidth) - left] ^= 1;
      }
    }
    return mask;
  };
}

/** Hands out the frames to mend, and takes each back in the same order. */
export class Mending {
  readonly #crop: Crop;
  readonly #maskOn: (frame: number) => Mask;
  /** The mask of the frames without exceptions. */
  readonly #common: Mask;
  readonly #frameCount: number;
  readonly #frames: AsyncGenerator<DecodedFrame, void>;
  readonly #handedOut: (Omit<DecodedFrame, 'read'> & { kept: Mask })[] = [];
  readonly #patches: PatchWriter;
  #unread: number;

  /** `gaps` are those of one frame in RGB, with their exceptions. */
  constructor({ file, footage, frames }: Reel, gaps: Gaps) {
    const [first, end] = framesAround(gaps, footage);
    this.#crop = cropAround(gaps, footage);
    checkFits(this.#crop, end - first, file.name);
    this.#maskOn = masksOf(gaps, this.#crop, footage.width);
    // No frame after the last has exceptions.
    this.#common = this.#maskOn(footage.times.length);
    this.#unread = this.#frameCount = end - first;
    this.#frames = frames(first);
    this.#patches = new PatchWriter(footage.width);
  }

  options(): Pick<FrameOptions, 'mask' | 'frameCount'> {
    return { mask: { data: this.#common, shape: [this.#crop.height, this.#crop.width] }, frameCount: this.#frameCount };
  }

  /** Nothing after the last. */
  async next(): Promise<RgbFrame | undefined> {
    const frame = this.#unread-- > 0 && (await this.#frames.next()).value;
    if (!frame) return undefined;
    const { index, read, dither } = frame;
    const [crop, kept] = [this.#crop, this.#maskOn(index)];
    const [rgb, shape] = [withoutAlpha(await read(crop)), [crop.height, crop.width]];
    const data = dither ? undithered(rgb, kept, crop, dither) : rgb;
    this.#handedOut.push({ index, dither, kept });
    const mask = kept === this.#common ? undefined : { data: kept, shape };
    return transfer({ data, shape: [...shape, 3], mask }, [data.buffer]);
  }

  takeBack(rgb: Uint8Array): void {
    const [{ index, dither, kept }] = this.#handedOut.splice(0, 1);
    this.#patches.add(index, dither ? redithered(rgb, kept, this.#crop, dither) : rgb, kept, this.#crop);
  }

  patches(): Patches {
    return this.#patches.finish();
  }

  /** Lets the decoder go. */
  async close(): Promise<void> {
    await this.#frames.return();
  }
}

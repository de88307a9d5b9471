// Sends the marked part of a video file through the library's stream.
import { completeFrames, type Frame, type FrameOptions, type Report } from 'dtnn';
import { exceptionsOn, framesWithExceptions } from '../../data/frame-marks.js';
import { type Gaps, IN_FILE } from '../../data/gaps.js';
import { redithered, undithered } from './dither.js';
import { beyondBrowser, type Crop, type Dither, type Footage, type Reel, withoutAlpha } from './footage.js';
import { type Patches, PatchWriter } from './patches.js';
import { roomForStream } from './room.js';

/** How far around a gap the stream may look, in pixels and in frames. No more is decoded or held. */
const REACH = { pixels: 160, frames: 64 };
/** The most frames that the stream holds. */
const HELD_FRAMES = 81;

export interface Mended {
  patches: Patches;
  report: Report;
}

/** 1 for each pixel of a crop that is kept. */
type Mask = Uint8Array;

interface MarkedFrame extends Frame {
  data: Uint8Array;
  index: number;
  kept: Mask;
  dither?: Dither;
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

/** `gaps` are those of one frame in RGB, with their exceptions. */
export async function mendReel({ file, footage, frames }: Reel, gaps: Gaps, options: FrameOptions): Promise<Mended> {
  const [crop, [first, end]] = [cropAround(gaps, footage), framesAround(gaps, footage)];
  checkFits(crop, end - first, file.name);
  const maskOn = masksOf(gaps, crop, footage.width);
  // No frame after the last has exceptions.
  const [common, shape] = [maskOn(footage.times.length), [crop.height, crop.width]];

  const crops = async function* (): AsyncGenerator<MarkedFrame> {
    for await (const { index, read, dither } of frames(first)) {
      const [rgb, kept] = [withoutAlpha(await read(crop)), maskOn(index)];
      const data = dither ? undithered(rgb, kept, crop, dither) : rgb;
      yield {
        data,
        shape: [...shape, 3],
        mask: kept === common ? undefined : { data: kept, shape },
        index,
        kept,
        dither,
      };
      if (index + 1 === end) return;
    }
  };

  const reports: Report[] = [];
  const patches = new PatchWriter(footage.width);
  const mended = completeFrames(crops(), {
    ...options,
    mask: { data: common, shape },
    frameCount: end - first,
    transfer: true,
    onReport: (report) => reports.push(report),
  });
  for await (const { index, data, kept, dither } of mended) {
    patches.add(index, dither ? redithered(data, kept, crop, dither) : data, kept, crop);
  }
  return { patches: patches.finish(), report: reports[0] };
}

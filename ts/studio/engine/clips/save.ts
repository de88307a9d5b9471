// A clip as a video, a GIF or frames: from a video file and its result, or from an array that `dtnn/io` has read.
import type { FloatArray } from 'dtnn';
import { type Dataset, read, write } from 'dtnn/io';
import { Zip, ZipPassThrough } from 'fflate';
import { BlobWriter } from './blob-writer.js';
import {
  type ClipFormat,
  type DecodedFrame,
  type FrameTime,
  type Reel,
  type VideoFormat,
  withoutAlpha,
} from './footage.js';
import { applyPatch, type Patches } from './patches.js';
import { applyResult } from './whole.js';

const USUAL_FRAME_RATE = 25;

export interface Watch {
  signal: AbortSignal;
  /** Of the frames that are written. */
  onShare: (share: number) => void;
}

async function writePngs(frames: AsyncIterable<Uint8ClampedArray>, { footage }: Reel, folder: string): Promise<Blob> {
  const { height, width, times } = footage;
  const writer = new BlobWriter();
  const archive = new Zip((error, bytes) => {
    if (error) throw error;
    writer.append(bytes);
  });
  let number = 0;
  for await (const rgba of frames) {
    const name = `${folder}/${String(++number).padStart(String(times.length).length, '0')}.png`;
    const [{ bytes }] = await write({ data: withoutAlpha(rgba), shape: [height, width, 3] }, { name });
    const member = new ZipPassThrough(name);
    archive.add(member);
    member.push(bytes, true);
  }
  archive.end();
  return writer.finish();
}

/** `result` is the whole clip, or the patches that the stream gave. */
export async function saveReel(
  reel: Reel,
  result: FloatArray | Patches,
  { format, stem }: { format: ClipFormat | 'png'; stem: string },
  { signal, onShare }: Watch,
): Promise<File> {
  const { file, footage } = reel;
  const mend = async ({ index, read }: DecodedFrame): Promise<Uint8ClampedArray> => {
    signal.throwIfAborted();
    onShare(index / footage.times.length);
    const rgba = await read();
    if ('blob' in result) await applyPatch(result, index, rgba, 4);
    else applyResult(result, footage, index, rgba);
    return rgba;
  };
  const each = async function* <Item>(itemOf: (frame: DecodedFrame) => Promise<Item>): AsyncGenerator<Item> {
    for await (const frame of reel.frames(0)) yield await itemOf(frame);
  };
  if (format === 'png') return new File([await writePngs(each(mend), reel, stem)], `${stem}.zip`);
  const like = footage.format === 'gif' ? undefined : file;
  const withOriginal = async (frame: DecodedFrame): Promise<Uint8ClampedArray[]> => [
    await mend(frame),
    await frame.read(),
  ];
  const blob = await (format === 'gif'
    ? (await import('./gif.js')).writeGif(each(withOriginal), reel)
    : (await import('./video-writer.js')).writeVideo(each(mend), { ...footage, format, name: file.name, like }));
  return new File([blob], `${stem}.${format}`);
}

/** Y4M and frames of any depth as 8-bit RGBA. The library converts colours and levels when it writes another format. */
async function* framesOfArray(data: FloatArray, like: Dataset): AsyncGenerator<Uint8ClampedArray> {
  const shown = await read(await write({ data, shape: like.shape }, { like, format: 'tiff', dtype: 'uint8' }));
  const [height, width, frames] = like.shape;
  const channels = shown.data.length / (height * width * frames);
  for (let frame = 0; frame < frames; frame++) {
    yield new Uint8ClampedArray(4 * height * width).map((_, at) => {
      const [pixel, c] = [Math.floor(at / 4), at % 4];
      return c === 3 ? 255 : Number(shown.data[(pixel * frames + frame) * channels + (channels < 3 ? 0 : c)]);
    });
  }
}

/** A Y4M file gives its rate in its first line, as a fraction. */
async function evenTimes(file: File, count: number, onNote: (note: string) => void): Promise<FrameTime[]> {
  const [, frames, seconds] = /^YUV4MPEG2.* F(\d+):(\d+)/.exec(await file.slice(0, 256).text()) ?? [];
  const rate = Number(frames) / Number(seconds);
  const isKnown = rate > 0 && rate < Infinity;
  if (!isKnown) onNote(`The video plays at ${USUAL_FRAME_RATE} frames a second.`);
  const duration = 1 / (isKnown ? rate : USUAL_FRAME_RATE);
  return Array.from({ length: count }, (_, frame) => ({ timestamp: frame * duration, duration }));
}

/** `like` was read from `file`, or from a folder that starts with it. */
export async function saveArray(
  data: FloatArray,
  { like, file, format, stem }: { like: Dataset; file: File; format: VideoFormat; stem: string },
  onNote: (note: string) => void,
): Promise<File> {
  const [height, width, count] = like.shape;
  const options = { format, height, width, times: await evenTimes(file, count, onNote), name: file.name };
  const blob = await (await import('./video-writer.js')).writeVideo(framesOfArray(data, like), options);
  return new File([blob], `${stem}.${format}`);
}

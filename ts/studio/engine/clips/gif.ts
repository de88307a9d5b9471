import { DtnnError } from 'dtnn';
import { GIFEncoder, nearestColorIndex, quantize } from 'gifenc';
import { type Frame, GifReader } from 'omggif';
import { BlobWriter } from './blob-writer.js';
import { findOffsets } from './dither.js';
import type { Crop, DecodedFrame, Footage, Reel } from './footage.js';

const PALETTE_SIZE = 256;
/** What becomes of a frame before the next is drawn. */
const DISPOSAL = { clear: 2, restore: 3 };
/** A pixel of RGBA as one number: white, with an opacity of 0. */
const CLEAR = new Uint32Array(Uint8Array.of(255, 255, 255, 0).buffer)[0];
/** So many frames tell whether there is a dither. */
const DITHER_FRAMES = 8;

/** Browsers show a frame with a delay of under two hundredths of a second for a tenth. */
const secondsOf = ({ delay }: Frame): number => (delay < 2 ? 0.1 : delay / 100);

function readerOf(bytes: Uint8Array): GifReader {
  try {
    const reader = new GifReader(bytes);
    const last = reader.frameInfo(reader.numFrames() - 1);
    if (last.data_offset + last.data_length <= bytes.length) return reader;
  } catch {
    // The reader's own messages speak of blocks and bytes.
  }
  throw new DtnnError('MALFORMED_FILE', 'It is damaged or cut short, or is no GIF.');
}

/** Each frame is drawn over those before it, on one canvas. */
function* canvasesOf(reader: GifReader): Generator<[index: number, canvas: Uint32Array<ArrayBuffer>], void> {
  const { height, width } = reader;
  let canvas = new Uint32Array(height * width).fill(CLEAR);
  for (let index = 0; index < reader.numFrames(); index++) {
    const info = reader.frameInfo(index);
    const before = info.disposal === DISPOSAL.restore ? canvas.slice() : canvas;
    reader.decodeAndBlitFrameRGBA(index, new Uint8Array(canvas.buffer));
    yield [index, canvas];
    canvas = before;
    if (info.disposal !== DISPOSAL.clear) continue;
    for (let row = info.y; row < Math.min(info.y + info.height, height); row++)
      canvas.fill(CLEAR, row * width + info.x, row * width + Math.min(info.x + info.width, width));
  }
}

function cut(canvas: Uint32Array, stride: number, { top, left, height, width }: Crop): Uint8ClampedArray<ArrayBuffer> {
  const part = new Uint32Array(height * width);
  for (let row = 0, from = top * stride + left; row < height; row++, from += stride)
    part.set(canvas.subarray(from, from + width), row * width);
  return new Uint8ClampedArray(part.buffer);
}

function tableOf(
  bytes: Uint8Array,
  { palette_offset: start, palette_size: size, transparent_index }: Frame,
): number[][] {
  const colourAt = (index: number): number[] => [0, 1, 2].map((c) => bytes[(start ?? 0) + 3 * index + c]);
  return Array.from({ length: size ?? 0 }, (_, index) => colourAt(index)).filter(
    (_, index) => index !== transparent_index,
  );
}

/** What takes a look at the frames. Only with palettes of their own can they add up to more colours than one holds. */
function survey(
  reader: GifReader,
  infos: readonly Frame[],
): { offsets?: Float64Array; isTransparent: boolean; isRich: boolean } {
  const mayBeRich = infos.some(({ has_local_palette }) => has_local_palette);
  const first: Uint8ClampedArray[] = [];
  let [isTransparent, isRich] = [false, false];
  for (const [index, canvas] of canvasesOf(reader)) {
    if (index < DITHER_FRAMES) first.push(new Uint8ClampedArray(canvas.slice().buffer));
    isTransparent ||= canvas.includes(CLEAR);
    isRich ||= mayBeRich && new Set(canvas).size > PALETTE_SIZE;
  }
  return { offsets: findOffsets(first, reader), isTransparent, isRich };
}

export async function openGif(file: File): Promise<Reel> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const reader = readerOf(bytes);
  const { height, width } = reader;
  const infos = Array.from({ length: reader.numFrames() }, (_, index) => reader.frameInfo(index));
  const { offsets, isTransparent, isRich } = survey(reader, infos);
  let end = 0;
  const times = infos.map(secondsOf).map((duration) => ({ timestamp: (end += duration) - duration, duration }));
  const footage: Footage = { format: 'gif', height, width, times, isDithered: offsets !== undefined, losses: {} };
  const opaque = isTransparent ? ['Transparent parts become white.'] : [];
  const { lossesOfWriting } = await import('./video-writer.js');
  footage.losses = {
    gif: isRich ? [`Frames that show more than ${PALETTE_SIZE} colours are reduced to that many.`] : [],
    mp4: [...(await lossesOfWriting(footage, 'mp4')), ...opaque],
    webm: [...(await lossesOfWriting(footage, 'webm')), ...opaque],
    png: ['The frames have no timing.', ...opaque],
  };

  const frames = async function* (from: number): AsyncGenerator<DecodedFrame, void> {
    for (const [index, canvas] of canvasesOf(reader)) {
      if (index < from) continue;
      const read: DecodedFrame['read'] = (crop = { top: 0, left: 0, height, width }) =>
        Promise.resolve(cut(canvas, width, crop));
      yield await Promise.resolve({
        index,
        read,
        dither: offsets && { offsets, palette: tableOf(bytes, infos[index]) },
      });
    }
  };
  return { file, footage, notes: isTransparent ? ['Its transparent parts are shown white.'] : [], frames };
}

const channelsOf = (colour: number): number[] => [...new Uint8Array(Uint32Array.of(colour).buffer).subarray(0, 3)];

/** The pixels that were not mended keep their exact colours where one palette holds those. The others share the rest. */
function paletteFor(pixels: Uint32Array, original: Uint32Array, size: number): number[][] {
  const kept = new Set(pixels.filter((colour, at) => colour === original[at] && colour !== CLEAR));
  const added = pixels.filter((colour) => colour !== CLEAR && (kept.size > size || !kept.has(colour)));
  const exact = [...new Set([...kept, ...added])];
  if (exact.length <= size) return exact.map(channelsOf);
  if (kept.size > size) return quantize(new Uint8Array(added.buffer), size);
  return [
    ...[...kept].map(channelsOf),
    ...(kept.size < size ? quantize(new Uint8Array(added.buffer), size - kept.size) : []),
  ];
}

/** Each frame comes as RGBA, after mending and before. */
export async function writeGif(frames: AsyncIterable<Uint8ClampedArray[]>, { file, footage }: Reel): Promise<Blob> {
  const { height, width, times } = footage;
  // A file without a count is played once, which the encoder calls -1.
  const repeat = (readerOf(new Uint8Array(await file.arrayBuffer())).loopCount() as number | null) ?? -1;
  const [encoder, writer] = [GIFEncoder(), new BlobWriter()];
  let index = 0;
  for await (const pair of frames) {
    const [pixels, original] = pair.map(({ buffer }) => new Uint32Array(buffer));
    const transparent = pixels.includes(CLEAR);
    const colours = paletteFor(pixels, original, PALETTE_SIZE - Number(transparent));
    const transparentIndex = colours.length;
    const nearest = new Map(
      [...new Set(pixels)].map((colour) => [colour, nearestColorIndex(colours, channelsOf(colour))]),
    );
    const indices = new Uint8Array(pixels.length).map((_, at) => nearest.get(pixels[at]) ?? 0);
    if (transparent)
      for (let at = 0; at < pixels.length; at++) if (pixels[at] === CLEAR) indices[at] = transparentIndex;
    const palette = transparent ? [...colours, channelsOf(CLEAR)] : colours;
    const delay = 1000 * times[index++].duration;
    encoder.writeFrame(indices, width, height, {
      palette,
      delay,
      repeat,
      transparent,
      transparentIndex,
      dispose: DISPOSAL.clear,
    });
    writer.append(encoder.bytes());
    encoder.stream.reset();
  }
  encoder.finish();
  writer.append(encoder.bytes());
  return writer.finish();
}

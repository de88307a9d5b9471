import { DtnnError } from 'dtnn';
import { GIFEncoder, nearestColorIndex, quantize } from 'gifenc';
import { type Frame, GifReader } from 'omggif';
import { allocateFrames, type Clip, type ClipOrigin, frameOf, type Frames, type FrameTime, putFrame } from './clip.js';

const PALETTE_SIZE = 256;
/** What becomes of a frame before the next is drawn. */
const DISPOSAL = { clear: 2, restore: 3 };
/** Browsers show a frame with a delay of under two hundredths of a second for a tenth. */
const secondsOf = ({ delay }: Frame): number => (delay < 2 ? 0.1 : delay / 100);

async function readerOf(file: File): Promise<GifReader> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  try {
    const reader = new GifReader(bytes);
    const last = reader.frameInfo(reader.numFrames() - 1);
    if (last.data_offset + last.data_length <= bytes.length) return reader;
  } catch {
    // The reader's own messages speak of blocks and bytes.
  }
  throw new DtnnError('MALFORMED_FILE', 'It is damaged or cut short, or is no GIF.');
}

export async function readGif(file: File): Promise<Clip> {
  const reader = await readerOf(file);
  const [{ height, width }, frames] = [reader, reader.numFrames()];
  const data = allocateFrames(file.name, [height, width, frames]);
  // What is transparent is white, with an opacity of 0.
  const blank = new Uint8Array(4 * height * width).map((_, at) => (at % 4 < 3 ? 255 : 0));
  let [canvas, timestamp, isTransparent] = [blank.slice(), 0, false];
  const times: FrameTime[] = [];
  for (let frame = 0; frame < frames; frame++) {
    const info = reader.frameInfo(frame);
    const before = info.disposal === DISPOSAL.restore ? canvas.slice() : canvas;
    reader.decodeAndBlitFrameRGBA(frame, canvas);
    putFrame(data, frames, frame, canvas);
    for (let at = 3; at < canvas.length && !isTransparent; at += 4) isTransparent = canvas[at] === 0;
    times.push({ timestamp, duration: secondsOf(info) });
    timestamp += secondsOf(info);

    canvas = before;
    if (info.disposal !== DISPOSAL.clear) continue;
    for (let row = info.y; row < Math.min(info.y + info.height, height); row++)
      canvas.set(blank.subarray(0, 4 * Math.max(0, Math.min(info.width, width - info.x))), 4 * (row * width + info.x));
  }
  const notes = isTransparent ? ['Its transparent parts are white.'] : [];
  return { data, shape: [height, width, frames, 3], origin: { file, format: 'gif', times }, notes };
}

const channelsOf = (colour: number): number[] => [...new Uint8Array(Uint32Array.of(colour).buffer).subarray(0, 3)];

/** The pixels that were not mended keep their exact colours where one palette holds those. The others share the rest. */
function paletteFor(pixels: Uint32Array, original: Uint32Array): number[][] {
  const kept = new Set(pixels.filter((colour, at) => colour === original[at]));
  if (kept.size > PALETTE_SIZE) return quantize(new Uint8Array(pixels.buffer), PALETTE_SIZE);
  const added = pixels.filter((colour) => !kept.has(colour));
  const room = added.length > 0 ? PALETTE_SIZE - kept.size : 0;
  return [...[...kept].map(channelsOf), ...(room > 0 ? quantize(new Uint8Array(added.buffer), room) : [])];
}

export async function writeGif(
  frames: Frames,
  original: Frames,
  { file, times }: ClipOrigin,
): Promise<Uint8Array<ArrayBuffer>> {
  const [height, width] = frames.shape;
  // A file without a count is played once, which the encoder calls -1.
  const repeat = ((await readerOf(file)).loopCount() as number | null) ?? -1;
  const encoder = GIFEncoder();
  for (const [frame, { duration }] of times.entries()) {
    const [pixels, before] = [frames, original].map((clip) => new Uint32Array(frameOf(clip, frame).buffer));
    const palette = paletteFor(pixels, before);
    const nearest = new Map(
      [...new Set(pixels)].map((colour) => [colour, nearestColorIndex(palette, channelsOf(colour))]),
    );
    const indices = new Uint8Array(pixels.length).map((_, at) => nearest.get(pixels[at]) ?? 0);
    encoder.writeFrame(indices, width, height, { palette, delay: 1000 * duration, repeat });
  }
  encoder.finish();
  return encoder.bytes();
}

// Whether a video is long enough to be taken a frame at a time, from as little of it as will tell.
import { statSync } from 'node:fs';
import { DtnnError } from 'dtnn';
import { readY4m, type Y4mFrame } from 'dtnn/io';
import type { Pipe } from '../files/pipe.js';
import type { Sources } from '../files/source.js';
import { containerOf } from '../files/video/containers.js';
import { decode, holdsRgb } from '../files/video/decode.js';
import { entriesIn } from './kind.js';

/** A video of up to so many entries is read whole, unless it comes down a pipe and has more frames than one window. */
const SHORT = { entries: 2 ** 25, frames: 80 };

/** A video as a Y4M stream. */
export interface Footage {
  name: string;
  bytes: AsyncIterable<Uint8Array>;
  /** A guess, if anything. */
  frameCount?: number;
}

export interface Search {
  input: string;
  sources: Sources;
  /** What needs the whole video, if anything does. */
  obstacle?: string;
  /** Refuses a video that has at least this shape, and that an obstacle keeps from being streamed. */
  checkWhole?: (shape: readonly number[], obstacle: string) => Promise<void>;
}

/** Nothing for an input that is to be read whole. */
export function findFootage(search: Search, isPipe: boolean): Promise<Footage | undefined> {
  return (isPipe ? fromPipe : containerOf(search.input) ? fromContainer : fromFile)(search);
}

async function isStreamed(shape: readonly number[], { obstacle, checkWhole }: Search): Promise<boolean> {
  if (obstacle) await checkWhole?.(shape, obstacle);
  return !obstacle && entriesIn(shape) > SHORT.entries;
}

function shapeOf({ shape: [height, width, channels] }: Y4mFrame, frames: number): number[] {
  return [height, width, frames, channels];
}

/** The frames at the start of a pipe. What is no video, or is damaged there, is left to the reader of whole files. */
async function* framesAhead(pipe: Pipe): AsyncGenerator<Y4mFrame> {
  try {
    yield* readY4m(pipe.peek());
  } catch (error) {
    if (!(error instanceof DtnnError)) throw error;
  }
}

async function fromPipe(search: Search): Promise<Footage | undefined> {
  const pipe = await search.sources.openPipe(search.input);
  // A tensor that a flag names may have come from there.
  if (pipe.isTaken) return undefined;
  let count = 0;
  for await (const frame of framesAhead(pipe)) {
    const isLarge = await isStreamed(shapeOf(frame, ++count), search);
    if (isLarge || (!search.obstacle && count > SHORT.frames)) return { name: pipe.name, bytes: pipe.read() };
  }
  return undefined;
}

async function fromFile(search: Search): Promise<Footage | undefined> {
  const { input, sources } = search;
  const pipe = await sources.openPipe(input);
  for await (const frame of framesAhead(pipe)) {
    const frameCount = Math.floor(statSync(input).size / (frame.data.byteLength + frame.line.length + 1));
    const isLarge = await isStreamed(shapeOf(frame, frameCount), search);
    return isLarge ? { name: input, bytes: pipe.read(), frameCount } : undefined;
  }
  return undefined;
}

async function fromContainer(search: Search): Promise<Footage | undefined> {
  const { input, sources } = search;
  const video = await sources.openVideo(input);
  const { height = 1, width = 1, pix_fmt: layout = '' } = video.pictures;
  const frameCount = video.times.length || undefined;
  const shape = [height, width, frameCount ?? 1, layout.startsWith('gray') ? 1 : 3];
  const obstacle = search.obstacle ?? (holdsRgb(video) ? 'a video that is stored as RGB' : undefined);
  const isLarge = await isStreamed(shape, { ...search, obstacle });
  // A file that does not tell its length may have any.
  if (obstacle ?? (frameCount && !isLarge)) return undefined;
  sources.input = { files: [], video };
  return { name: input, bytes: decode(video), frameCount };
}

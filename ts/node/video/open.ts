// A video as a stream of frames, from Y4M or through ffmpeg.
import { statSync } from 'node:fs';
import { Readable } from 'node:stream';
import { DtnnError } from '../../base/errors.js';
import { readY4m, type Y4mFrame } from '../../io/index.js';
import { kindOfPath } from '../input/paths.js';
import { Pipe } from '../input/pipe.js';
import type { Remarks } from '../remarks.js';
import type { Video } from '../types.js';
import { decode } from './decode.js';
import type { Movie } from './probe.js';
import { ownTimes } from './timing.js';

export interface OpenVideo extends Video {
  /** The file that ffmpeg reads, if it is one. */
  movie?: Movie;
  close(): void;
}

/** The frames at the start of a pipe. What is no video, or is damaged there, is left to the reader of whole files. */
async function* framesAhead(pipe: Pipe): AsyncGenerator<Y4mFrame, void> {
  try {
    yield* readY4m(pipe.peek());
  } catch (error) {
    if (!(error instanceof DtnnError) || error.code === 'IO_FAILED') throw error;
  }
}

/** `ahead` has given `seen` of its frames. */
function videoOf(
  pipe: Pipe,
  known: Pick<OpenVideo, 'shape' | 'frameCount' | 'isRgb' | 'movie'>,
  ahead = framesAhead(pipe),
  seen = 0,
): OpenVideo {
  const { name } = pipe;
  return {
    ...known,
    name,
    async hasFrames(count) {
      while (known.frameCount === undefined && seen < count && !(await ahead.next()).done) seen++;
      return count <= (known.frameCount ?? seen);
    },
    async *frames() {
      if (known.isRgb)
        throw new DtnnError('UNSUPPORTED_FORMAT', `${name} is stored as RGB, and can only be read whole.`);
      try {
        const times = (known.movie && ownTimes(known.movie))?.values();
        for await (const frame of readY4m(pipe.read(), { name }))
          yield times ? { ...frame, time: times.next().value } : frame;
      } finally {
        pipe.close();
      }
    },
    close: () => pipe.close(),
  };
}

export function openMovie(movie: Movie, remarks: Remarks): OpenVideo {
  const { height = 1, width = 1 } = movie.pictures;
  const { colours } = movie.pixels;
  const shape = [height, width, colours === 'grey' ? 1 : 3];
  const pipe = new Pipe(movie.path, Readable.from(decode(movie, remarks), { highWaterMark: 0 }));
  return videoOf(pipe, { shape, frameCount: movie.times.length || undefined, isRgb: colours === 'rgb', movie });
}

export async function openY4m(pipe: Pipe, path: string): Promise<OpenVideo | undefined> {
  const isFile = kindOfPath(path) === 'file';
  const ahead = framesAhead(pipe);
  const { value: first } = await ahead.next();
  if (!first) {
    if (isFile) pipe.close();
    return undefined;
  }
  const frameSize = first.data.byteLength + first.line.length + 1;
  const frameCount = isFile ? Math.floor((statSync(path).size - first.header.length - 1) / frameSize) : undefined;
  return videoOf(pipe, { shape: first.shape, frameCount, isRgb: false }, ahead, 1);
}

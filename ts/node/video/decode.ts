import { DtnnError } from '../../base/errors.js';
import type { NamedBytes } from '../../io/index.js';
import { checkSize, gather } from '../input/sources.js';
import type { Remarks } from '../remarks.js';
import { inputArguments, run } from './ffmpeg.js';
import type { Movie } from './probe.js';
import { frameRate } from './timing.js';

// Video is decoded into a format that dtnn reads and that changes no sample: Y4M, or PNG frames if it holds RGB.

/** The layouts of pixels that Y4M has. */
const IN_Y4M = /^(yuvj?(420|422|444)p|yuv411p|gray|(yuv(420|422|444)p(9|10|12|14|16)|gray(9|10|12|16))le)$/;
const PNG_SIGNATURE_LENGTH = 8;

export function holdsRgb({ pictures }: Movie): boolean {
  return /rgb|bgr|gbr|pal/.test(pictures.pix_fmt ?? '');
}

function y4mArguments(
  { path, pictures: { pix_fmt: layout = '', width = 0, height = 0 } }: Movie,
  { warn }: Remarks,
): string[] {
  if (layout.startsWith('yuva')) warn(`The transparency of ${path} is left out.`);
  const opaque = layout.replace('yuva', 'yuv');
  const isDeep = /\d[bl]e$/.test(opaque);
  let pixels = IN_Y4M.test(opaque) ? opaque : isDeep ? 'yuv444p16le' : 'yuv444p';
  // Over 8 bits, ffmpeg writes the chroma rows of an odd width a byte short. A rotation may make the height the width.
  if (isDeep && (width % 2 || height % 2)) pixels = pixels.replace(/42[02]/, '444');
  return ['-sws_flags', 'neighbor', '-pix_fmt', pixels, '-strict', 'unofficial', '-f', 'yuv4mpegpipe'];
}

/** The video's frames as they are decoded, upright: one Y4M stream, or one PNG file after another. */
export async function* decode(movie: Movie, remarks: Remarks): AsyncGenerator<Buffer> {
  const { path } = movie;
  const action = `read ${path}`;
  const format = holdsRgb(movie)
    ? ['-c:v', 'png', '-compression_level', '0', '-f', 'image2pipe']
    : y4mArguments(movie, remarks);
  // Numbering the frames anew gives the Y4M header the true rate, and two frames never the same time.
  const [frames, seconds] = frameRate(movie);
  const evenly = ['-vf', `settb=${seconds}/${frames},setpts=N,fps=${frames}/${seconds}:eof_action=pass`];
  const words = [...inputArguments(path), '-map', '0:V:0', ...evenly, ...movie.everyFrame, ...format, 'pipe:1'];
  yield* run('ffmpeg', words, {
    action,
    onTrouble: (message) =>
      remarks.warn(`${path} is damaged, and frames may be wrong or lost. ffmpeg says "${message}".`),
  });
}

function splitPictures(stream: Buffer): Buffer[] {
  const pictures: Buffer[] = [];
  for (let start = 0, end; start < stream.length; start = end) {
    end = start + PNG_SIGNATURE_LENGTH;
    // A chunk is its length, its type, its content and a checksum.
    for (let type = ''; type !== 'IEND'; end += 12 + stream.readUInt32BE(end))
      type = stream.toString('latin1', end + 4, end + 8);
    pictures.push(stream.subarray(start, end));
  }
  return pictures;
}

/** The whole video, as files for `read`. */
export async function loadMovie(movie: Movie, remarks: Remarks): Promise<NamedBytes[]> {
  const { path, pictures, times } = movie;
  checkSize(times.length * (pictures.width ?? 0) * (pictures.height ?? 0), path);
  const bytes = await gather(decode(movie, remarks), path);
  if (!bytes.length) throw new DtnnError('MALFORMED_FILE', `Cannot read ${path}: no frame of it can be decoded.`);
  if (!holdsRgb(movie)) return [{ name: path, bytes }];
  const frames = splitPictures(Buffer.from(bytes.buffer));
  const number = (index: number): string => String(index + 1).padStart(Math.max(String(frames.length).length, 3), '0');
  return frames.map((frame, index) => ({ name: `${path}/${number(index)}.png`, bytes: frame }));
}

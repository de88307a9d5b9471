import { DtnnError } from '../../base/errors.js';
import { layoutOf, parametersIn } from '../../io/formats/y4m/header.js';
import type { NamedBytes } from '../../io/index.js';
import { checkSize, gather } from '../input/sources.js';
import type { Remarks } from '../remarks.js';
import { inputArguments, run, textOf } from './ffmpeg.js';
import type { Movie } from './probe.js';
import { frameRate } from './timing.js';

// Video is decoded into a format that dtnn reads and that changes no sample: Y4M, or PNG frames if it holds RGB.

const PNG_SIGNATURE_LENGTH = 8;
const FRAME_LINE = Buffer.from('FRAME\n');
const Y4M = ['-strict', 'unofficial', '-f', 'yuv4mpegpipe'];

/** A filter that changes nothing. ffmpeg sets it up anew when the size changes, and it then logs the size. */
const LOG_SIZE = "crop='print(iw,16)':'print(ih,16)':exact=1";
const LOGGED_NUMBER = /^\d+\.0+$/;

/** The layout of Y4M that holds every sample. */
function y4mLayout({ pictures, pixels: { colours, bits, subsampling } }: Movie): string {
  const depth = [8, 9, 10, 12].find((enough) => enough >= bits) ?? 16;
  const suffix = depth > 8 ? `${depth}le` : '';
  if (colours === 'grey') return `gray${suffix}`;
  const samplings: Partial<Record<string, string>> = { '2,2': '420', '2,1': '422', '4,1': depth > 8 ? '422' : '411' };
  const sampling = samplings[subsampling.join()] ?? '444';
  // These are of full range, and would be scaled on their way into the others.
  const isJpeg = pictures.pix_fmt?.startsWith('yuvj') && sampling !== '411';
  return `${isJpeg ? 'yuvj' : 'yuv'}${sampling}p${suffix}`;
}

/** The video's frames as they are decoded, upright: one Y4M stream, or one PNG file after another. */
export async function* decode(movie: Movie, { note, warn }: Remarks): AsyncGenerator<Buffer, void> {
  const { path, pictures, pixels } = movie;
  const action = `read ${path}`;
  const onLog = (lines: string[]): void => {
    const lengths = new Set(lines.filter((line) => LOGGED_NUMBER.test(line)).map(Number));
    if ([...lengths].some((length) => length !== pictures.width && length !== pictures.height))
      note(`The frames of ${path} change their size. All are scaled to that of the first.`);
    const trouble = lines.find((line) => !LOGGED_NUMBER.test(line));
    const cause = trouble ? `ffmpeg says "${trouble}"` : movie.gif?.isCut && 'It breaks off inside a block';
    if (cause) warn(`${path} is damaged, and frames may be wrong or lost. ${cause}.`);
  };
  // A rate before the input numbers the frames anew, so that the Y4M header has it, and no two have the same time.
  const input = ['-r', frameRate(movie).join('/'), ...inputArguments(path), '-map', '0:V:0', ...movie.everyFrame];
  const as = (...format: string[]): AsyncGenerator<Buffer, void> =>
    run('ffmpeg', [...input, '-vf', LOG_SIZE, ...format, 'pipe:1'], { action, onLog, isRoutine: LOGGED_NUMBER });
  if (pixels.colours === 'rgb') return yield* as('-c:v', 'png', '-compression_level', '0', '-f', 'image2pipe');

  if (pixels.hasAlpha) warn(`The transparency of ${path} is left out.`);
  const layout = ['-sws_flags', 'neighbor', '-pix_fmt', y4mLayout(movie)];
  // Over 8 bits, ffmpeg writes Y4M's chroma rows of an odd width a byte short. A turn may make the height the width.
  const isOdd = [pictures.width, pictures.height].some((length = 0) => length % 2);
  if (!isOdd || pixels.bits <= 8) return yield* as(...layout, ...Y4M);
  const sample = await textOf(run('ffmpeg', [...input, ...layout, '-frames:v', '1', ...Y4M, 'pipe:1'], { action }));
  yield* asY4m(sample.slice(0, sample.indexOf('\n')), as(...layout, '-f', 'rawvideo'));
}

/** Puts Y4M's lines among bare planes of 16 bits. */
async function* asY4m(header: string, planes: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  const frameSize = layoutOf(parametersIn(header)).planes.reduce(
    (sum, plane) => sum + 2 * plane.width * plane.height,
    0,
  );
  yield Buffer.from(`${header}\n`);
  let position = 0;
  for await (let chunk of planes) {
    while (chunk.length > 0) {
      if (position === 0) yield FRAME_LINE;
      const piece = chunk.subarray(0, frameSize - position);
      yield piece;
      [chunk, position] = [chunk.subarray(piece.length), (position + piece.length) % frameSize];
    }
  }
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
  if (movie.pixels.colours !== 'rgb') return [{ name: path, bytes }];
  const frames = splitPictures(Buffer.from(bytes.buffer));
  const number = (index: number): string => String(index + 1).padStart(Math.max(String(frames.length).length, 3), '0');
  return frames.map((frame, index) => ({ name: `${path}/${number(index)}.png`, bytes: frame }));
}

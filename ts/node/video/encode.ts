import type { Dataset } from '../../io/index.js';
import type { Remarks } from '../remarks.js';
import { carry } from './carry.js';
import { chooseCodec, type VideoCodec } from './codecs.js';
import type { Container } from './containers.js';
import { asFile, inputArguments, run, textOf } from './ffmpeg.js';
import type { Movie } from './probe.js';
import { frameRate, retiming } from './timing.js';

/** Turns a stream of frames into a video file. */
export interface VideoEncoder {
  /** What the stream must be: one Y4M file, or one PNG file after another. */
  takes: 'y4m' | 'png';
  encode(frames: Iterable<Uint8Array> | AsyncIterable<Uint8Array>, path: string): Promise<void>;
}

interface Job {
  name: string;
  container: Container;
  shape: readonly number[];
  like: Pick<Dataset, 'format' | 'dtype' | 'axes'> | undefined;
  /** The file that gives the sound, the times of the frames and the tags. */
  source: Movie | undefined;
}

/** The ticks in a second for frames that are not evenly spaced: MPEG-4 allows no more than 16 bits. */
const TICKS = 60_000;

/** Each frame gets the best palette of its own, which keeps the colours of one that has no more than fit. */
const TO_PALETTE = 'split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1:dither=none';

/** What tells a player how to turn the samples into colours. dtnn turns RGB into samples with the BT.601 matrix. */
function colourTags({ like, source }: Job): string[] {
  const { color_space: matrix, color_primaries: primaries, color_transfer: transfer } = source?.pictures ?? {};
  const isFromRgb = like?.axes?.at(-1)?.labels?.[0] === 'R';
  const tags = {
    '-colorspace': isFromRgb ? 'smpte170m' : matrix,
    '-color_primaries': primaries,
    '-color_trc': transfer,
  };
  // These are what ffprobe prints, and what ffmpeg takes for them.
  const spelled: Partial<Record<string, string>> = {
    '-color_trc bt470m': 'gamma22',
    '-color_trc bt470bg': 'gamma28',
    '-colorspace gbr': 'rgb',
  };
  return Object.entries(tags).flatMap(([flag, value]) =>
    !value || value === 'unknown' || value === 'reserved' ? [] : [`${flag}:v:0`, spelled[`${flag} ${value}`] ?? value],
  );
}

/** Video keeps its own sampling. Pictures get the one that every player knows. */
function sampling({ like, shape }: Job, { needsEvenSize, isLossless }: VideoCodec): string[] {
  if (isLossless) return [];
  const depth = like?.dtype === 'uint16' ? '10le' : '';
  if (needsEvenSize && (shape[0] % 2 || shape[1] % 2)) return ['-pix_fmt:v:0', `yuv444p${depth}`];
  return like?.format === 'y4m' ? [] : ['-pix_fmt:v:0', `yuv420p${depth}`];
}

/** The arguments before the input, the filters and the arguments after it, that show each frame when the source did. */
function timing(
  { source, shape, container }: Job,
  { note }: Remarks,
): Record<'before' | 'filters' | 'after', string[]> {
  if (!source) return { before: [], filters: [], after: [] };
  const { times, lastDuration } = source;
  const after = container === 'gif' && lastDuration ? ['-final_delay', String(Math.round(100 * lastDuration))] : [];
  const uneven = times.length === (shape.at(2) ?? 1) ? retiming(source) : undefined;
  if (!uneven) return { before: ['-r', frameRate(source).join('/')], filters: [], after };
  if (uneven.error)
    note(`The frames are unevenly spaced, and keep their times to ${Math.ceil(1000 * uneven.error)} ms.`);
  return {
    before: ['-r', String(uneven.rate)],
    filters: [`settb=1/${TICKS}`, `setpts='round((${uneven.expression})/TB)'`],
    after: [...after, '-enc_time_base:v:0', `1:${TICKS}`],
  };
}

/** Refuses what ffmpeg cannot do here, before the frames exist. */
export async function planVideo(job: Job, remarks: Remarks): Promise<VideoEncoder> {
  const { name, container, like, source } = job;
  const action = `write ${name}`;
  const codec = await chooseCodec(container, source?.pictures, action);
  const takes = codec.isLossless && like?.format !== 'y4m' ? 'png' : 'y4m';
  const { before, filters, after } = timing(job, remarks);
  const carried =
    source && carry({ ...remarks, source, name, container, codec }, job.shape[0] !== source.pictures.height);
  filters.push(...(carried?.filters ?? []));
  // Y4M does not name its matrix, which ffmpeg needs to get a GIF's colours right.
  const matrix = takes === 'y4m' && /^bt(709|2020)/.exec(source?.pictures.color_space ?? '')?.[0];
  if (container === 'gif') filters.push(...(matrix ? [`scale=in_color_matrix=${matrix}`] : []), TO_PALETTE);
  if (!codec.isLossless)
    remarks.note(
      `${name} is encoded anew as ${codec.name}, which changes observed pixels a little. A .y4m file keeps them.`,
    );
  const words = [
    ...[...before, '-f', ...(takes === 'png' ? ['image2pipe', '-c:v', 'png'] : ['yuv4mpegpipe']), '-i', 'pipe:0'],
    ...(source ? inputArguments(source.path) : []),
    ...['-map', '0:v'],
    ...(filters.length ? ['-filter:v:0', filters.join()] : []),
    ...[...(source?.everyFrame ?? []), ...after, '-c:v:0', codec.encoder, ...codec.settings, ...sampling(job, codec)],
    ...(takes === 'y4m' && container !== 'gif' ? colourTags(job) : []),
    ...(carried?.words ?? []),
    // Apple's players know HEVC under this tag alone.
    ...(codec.name === 'hevc' && container !== 'matroska' ? ['-tag:v:0', 'hvc1'] : []),
  ];
  return {
    takes,
    async encode(input, path) {
      await textOf(run('ffmpeg', [...words, '-f', container, '-y', asFile(path)], { action, input }));
    },
  };
}

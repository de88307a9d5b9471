import { DtnnError } from '../../base/errors.js';
import { inputArguments, run, textOf } from './ffmpeg.js';
import { probeGif, type Gif } from './gif.js';

interface SideData extends Partial<Record<string, string | number>> {
  side_data_type?: string;
}

/** A stream, in ffprobe's words. */
export interface Stream {
  index: number;
  codec_type?: string;
  codec_name?: string;
  codec_tag_string?: string;
  width?: number;
  height?: number;
  sample_aspect_ratio?: string;
  pix_fmt?: string;
  color_space?: string;
  color_primaries?: string;
  color_transfer?: string;
  r_frame_rate?: string;
  disposition?: { attached_pic?: number };
  tags?: Partial<Record<string, string>>;
  side_data_list?: SideData[];
}

/** A layout of pixels, likewise. */
interface PixelFormat {
  name: string;
  nb_components: number;
  log2_chroma_w?: number;
  log2_chroma_h?: number;
  flags: Record<'rgb' | 'palette' | 'alpha', number>;
  components?: { bit_depth: number }[];
}

/** What is known of a file in one of ffmpeg's containers before it is decoded. */
export interface Movie {
  path: string;
  /** The first stream of moving pictures. */
  pictures: Stream;
  streams: Stream[];
  /** How the pictures' pixels are stored. */
  pixels: { colours: 'rgb' | 'ycbcr' | 'grey'; bits: number; subsampling: [number, number]; hasAlpha: boolean };
  /** For interlaced pictures, the field that comes first. */
  firstField?: 'tff' | 'bff';
  /** What the stream and its first frame say besides their pixels. */
  sideData: SideData[];
  /** When each frame is shown, in seconds from the start of the file. None if the file does not say. */
  times: number[];
  /** How long the last frame is shown, in seconds. */
  lastDuration?: number;
  gif?: Gif;
  /** The arguments that keep this version of ffmpeg from dropping or repeating frames. */
  everyFrame: string[];
}

interface Packet {
  pts_time?: string;
  duration_time?: string;
  flags?: string;
}

interface Answer {
  streams?: Stream[];
  format?: { start_time?: string };
  library_versions?: { name: string; major: number }[];
  pixel_formats?: PixelFormat[];
  packets?: Packet[];
  frames?: { interlaced_frame?: number; top_field_first?: number; side_data_list?: SideData[] }[];
}

function pixelsOf({ pix_fmt, tags = {} }: Stream, formats: readonly PixelFormat[]): Movie['pixels'] {
  const format = formats.find(({ name }) => name === pix_fmt);
  const { flags, nb_components: count = 3, log2_chroma_w: across = 0, log2_chroma_h: down = 0 } = format ?? {};
  return {
    colours: flags?.rgb || flags?.palette ? 'rgb' : count > 2 ? 'ycbcr' : 'grey',
    bits: format?.components?.[0].bit_depth ?? 8,
    subsampling: [2 ** across, 2 ** down],
    // VP8 and VP9 keep it beside the pictures, where ffmpeg's own decoders do not look.
    hasAlpha: Boolean(flags?.alpha && !flags.palette) || (tags.alpha_mode ?? tags.ALPHA_MODE) === '1',
  };
}

export async function probe(path: string): Promise<Movie> {
  const ask = async (...words: string[]): Promise<Answer> => {
    const output = run('ffprobe', [...words, '-of', 'json', ...inputArguments(path)], { action: `read ${path}` });
    return JSON.parse(await textOf(output)) as Answer;
  };
  const [summary, { packets = [] }, { frames = [] }] = await Promise.all([
    ask('-show_streams', '-show_format', '-show_library_versions', '-show_pixel_formats'),
    ask('-select_streams', 'V:0', '-show_entries', 'packet=pts_time,duration_time,flags'),
    ask('-select_streams', 'V:0', '-show_frames', '-read_intervals', '%+#1'),
  ]);
  const { streams = [], format, library_versions: libraries = [], pixel_formats: formats = [] } = summary;
  const pictures = streams.find(({ codec_type, disposition }) => codec_type === 'video' && !disposition?.attached_pic);
  if (!pictures) throw new DtnnError('UNSUPPORTED_FORMAT', `Cannot read ${path}: it holds no video.`);
  // Packets come in the order of decoding, and those that an edit has cut are flagged as discarded.
  const shown = packets
    .filter(({ flags }) => !flags?.includes('D'))
    .sort((first, second) => Number(first.pts_time) - Number(second.pts_time));
  const times = shown.map(({ pts_time }) => Number(pts_time) - (Number(format?.start_time) || 0));
  // ffmpeg 6, with libavformat 60, is the first whose every release has the newer name.
  const isRecent = libraries.some(({ name, major }) => name === 'libavformat' && major >= 60);
  const first = frames.at(0);
  return {
    path,
    pictures,
    streams,
    pixels: pixelsOf(pictures, formats),
    firstField: first?.interlaced_frame ? (first.top_field_first ? 'tff' : 'bff') : undefined,
    sideData: [...(first?.side_data_list ?? []), ...(pictures.side_data_list ?? [])],
    times: times.every(Number.isFinite) ? times : [],
    lastDuration: Number(shown.at(-1)?.duration_time) || undefined,
    gif: pictures.codec_name === 'gif' ? await probeGif(path) : undefined,
    everyFrame: [isRecent ? '-fps_mode' : '-vsync', 'passthrough'],
  };
}

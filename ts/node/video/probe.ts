import { failed } from '../errors.js';
import { inputArguments, run, textOf } from './ffmpeg.js';

/** A stream, in ffprobe's words. */
export interface Stream {
  index: number;
  codec_type?: string;
  codec_name?: string;
  width?: number;
  height?: number;
  pix_fmt?: string;
  color_space?: string;
  color_primaries?: string;
  color_transfer?: string;
  r_frame_rate?: string;
  disposition?: { attached_pic?: number };
}

/** What is known of a file in one of ffmpeg's containers before it is decoded. */
export interface Movie {
  path: string;
  /** The first stream of moving pictures. */
  pictures: Stream;
  streams: Stream[];
  /** When each frame is shown, in seconds from the start of the file. None if the file does not say. */
  times: number[];
  /** How long the last frame is shown, in seconds. */
  lastDuration?: number;
  /** The arguments that keep this version of ffmpeg from dropping or repeating frames. */
  everyFrame: string[];
}

interface Packet {
  pts_time?: string;
  duration_time?: string;
  flags?: string;
}

interface Summary {
  streams?: Stream[];
  format?: { start_time?: string };
  library_versions?: { name: string; major: number }[];
}

export async function probe(path: string): Promise<Movie> {
  const ask = async <Answer>(...words: string[]): Promise<Answer> => {
    const output = run('ffprobe', [...words, '-of', 'json', ...inputArguments(path)], { action: `read ${path}` });
    return JSON.parse(await textOf(output)) as Answer;
  };
  const [{ streams = [], format, library_versions: libraries = [] }, { packets = [] }] = await Promise.all([
    ask<Summary>('-show_streams', '-show_format', '-show_library_versions'),
    ask<{ packets?: Packet[] }>('-select_streams', 'V:0', '-show_entries', 'packet=pts_time,duration_time,flags'),
  ]);
  const pictures = streams.find(({ codec_type, disposition }) => codec_type === 'video' && !disposition?.attached_pic);
  if (!pictures) throw failed(`Cannot read ${path}: it holds no video.`);
  // Packets come in the order of decoding, and those that an edit has cut are flagged as discarded.
  const shown = packets
    .filter(({ flags }) => !flags?.includes('D'))
    .sort((first, second) => Number(first.pts_time) - Number(second.pts_time));
  const times = shown.map(({ pts_time }) => Number(pts_time) - (Number(format?.start_time) || 0));
  const lastDuration = Number(shown.at(-1)?.duration_time) || undefined;
  // ffmpeg 6, with libavformat 60, is the first whose every release has the newer name.
  const isRecent = libraries.some(({ name, major }) => name === 'libavformat' && major >= 60);
  const everyFrame = [isRecent ? '-fps_mode' : '-vsync', 'passthrough'];
  return { path, everyFrame, pictures, streams, times: times.every(Number.isFinite) ? times : [], lastDuration };
}

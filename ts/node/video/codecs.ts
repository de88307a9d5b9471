import { failed } from '../errors.js';
import type { Container } from './containers.js';
import { run, textOf } from './ffmpeg.js';
import type { Stream } from './probe.js';

export interface VideoCodec {
  /** As ffprobe names it. */
  name: string;
  encoder: string;
  containers: readonly Container[];
  /** They aim at a loss that cannot be seen. */
  settings: readonly string[];
  isLossless?: boolean;
  /** Whether it needs whole chroma samples. */
  needsEvenSize?: boolean;
  /** The further settings for interlaced frames, if it can mark them so. */
  interlacing?: readonly string[];
}

const BY_FIELDS = ['-flags:v:0', '+ilme+ildct'];

/** In order of preference, for a source whose own codec is not here or does not suit the container. */
// prettier-ignore
const CODECS: readonly VideoCodec[] = [
  { name: 'gif', encoder: 'gif', containers: ['gif'], settings: [], isLossless: true },
  { name: 'h264', encoder: 'libx264', containers: ['mp4', 'mov', 'matroska'], settings: ['-crf', '14'], interlacing: BY_FIELDS, needsEvenSize: true },
  { name: 'hevc', encoder: 'libx265', containers: ['mp4', 'mov', 'matroska'], settings: ['-crf', '16', '-x265-params', 'log-level=error'], needsEvenSize: true },
  { name: 'vp9', encoder: 'libvpx-vp9', containers: ['webm', 'matroska', 'mp4'], settings: ['-crf', '16', '-b:v:0', '0', '-row-mt', '1', '-cpu-used', '2'] },
  { name: 'ffv1', encoder: 'ffv1', containers: ['matroska'], settings: [], interlacing: [], isLossless: true },
  { name: 'mpeg4', encoder: 'mpeg4', containers: ['mp4', 'mov'], settings: ['-q:v:0', '2'], interlacing: BY_FIELDS },
  { name: 'prores', encoder: 'prores_ks', containers: ['mov', 'matroska'], settings: [], interlacing: ['-flags:v:0', '+ildct'] },
  { name: 'qtrle', encoder: 'qtrle', containers: ['mov'], settings: [], isLossless: true },
  { name: 'png', encoder: 'png', containers: ['mov', 'matroska'], settings: [], isLossless: true },
];

/** The sound that each container takes from another, besides Matroska, which takes any. */
const SOUND: Partial<Record<Container, RegExp>> = {
  mp4: /^(aac|mp3|e?ac3|alac)$/,
  mov: /^(aac|mp3|e?ac3|alac|pcm_[sf]\d+[bl]e)$/,
  webm: /^(opus|vorbis)$/,
};

/** The source's codec where the container and this build of ffmpeg allow it. */
export async function chooseCodec(
  container: Container,
  source: Stream | undefined,
  action: string,
): Promise<VideoCodec> {
  const installed = (await textOf(run('ffmpeg', ['-encoders'], { action }))).split(/\s+/);
  const suitable = CODECS.filter(({ containers }) => containers.includes(container));
  const usable = suitable.filter(({ encoder }) => installed.includes(encoder));
  const codec = usable.find(({ name }) => name === source?.codec_name) ?? usable.at(0);
  if (codec) return codec;
  throw failed(`Cannot ${action}: this build of ffmpeg lacks the encoder ${suitable[0].encoder}.`);
}

/** `copy`, or the encoder for sound that the container cannot hold as it is. */
export function soundEncoder(container: Container, { codec_name: name = '' }: Stream): string {
  if (SOUND[container]?.test(name) ?? true) return 'copy';
  return container === 'webm' ? 'libopus' : 'aac';
}

// Writes MP4, MOV, WebM and MKV: the frames anew, and every track of sound as it is if the container takes it.
import {
  BlobSource,
  canEncodeVideo,
  Conversion,
  Input,
  type InputAudioTrack,
  MATROSKA,
  type MetadataTags,
  MkvOutputFormat,
  MovOutputFormat,
  MP4,
  Mp4OutputFormat,
  NullTarget,
  Output,
  type OutputFormat,
  QTFF,
  Quality,
  StreamTarget,
  type StreamTargetChunk,
  type VideoCodec,
  type VideoEncodingConfig,
  VideoSample,
  VideoSampleSource,
  WEBM,
  WebMOutputFormat,
} from 'mediabunny';
import { counted } from '../../ui/wording.js';
import { BlobWriter, CHUNK_BYTES } from './blob-writer.js';
import { beyondBrowser, CLIP_NAMES, type Footage, type VideoFormat } from './footage.js';
import { BT709, toI420 } from './yuv.js';

type Timed = Pick<Footage, 'height' | 'width' | 'times'>;

/** The codecs of each, from the most widely played. */
const CONTAINERS: Record<VideoFormat, { create: () => OutputFormat; codecs: VideoCodec[] }> = {
  mp4: { create: () => new Mp4OutputFormat({ fastStart: false }), codecs: ['avc', 'vp9', 'av1'] },
  mov: { create: () => new MovOutputFormat({ fastStart: false }), codecs: ['avc'] },
  webm: { create: () => new WebMOutputFormat(), codecs: ['vp9', 'vp8', 'av1'] },
  mkv: { create: () => new MkvOutputFormat(), codecs: ['avc', 'vp9', 'vp8', 'av1'] },
};
/** Generous, since every frame is encoded anew and what was not mended should look as it did. */
const BITS_PER_PIXEL = 0.6;
const LEAST_BITRATE = 2e6;
const QUANTIZERS: Partial<Record<VideoCodec, number>> = { avc: 14, vp9: 12, av1: 40 };

export const inputOf = (file: File): Input =>
  new Input({ source: new BlobSource(file), formats: [MP4, QTFF, MATROSKA, WEBM] });

async function encodingFor(
  { height, width, times }: Timed,
  format: VideoFormat,
): Promise<VideoEncodingConfig | undefined> {
  const frameRate = times.length / (times.reduce((sum, { duration }) => sum + duration, 0) || 1);
  const bitrate = Math.round(Math.max(LEAST_BITRATE, BITS_PER_PIXEL * height * width * frameRate));
  for (const codec of CONTAINERS[format].codecs) {
    const quality = new Quality({ bitrate, quantizer: QUANTIZERS[codec] });
    // Firefox accepts a quantizer and then ignores it. It needs both of these, or takes a low quality.
    const onEncoderConfig = (config: VideoEncoderConfig): unknown =>
      Object.assign(config, { bitrate, framerate: frameRate });
    if (await canEncodeVideo(codec, { width, height, quality })) return { codec, quality, onEncoderConfig };
  }
  return undefined;
}

const cannotEncode = ({ height, width }: Timed, format: VideoFormat): string =>
  `This browser cannot encode ${CLIP_NAMES[format]} video of ${width} × ${height}.`;

interface Sound {
  conversion: Conversion;
  fate: 'copied' | 'converted' | 'lost';
}

/** Adds a track to the output, unless it can be neither copied nor converted. */
async function addSound(input: Input, track: InputAudioTrack, output: Output): Promise<Sound> {
  const codec = await track.getCodec();
  const fits = codec !== null && output.format.getSupportedAudioCodecs().includes(codec);
  const conversion = await Conversion.init({
    input,
    output,
    composable: true,
    showWarnings: false,
    video: { discard: true },
    audio: (other) => ({ discard: other !== track }),
    // Otherwise the sound would be moved to time 0, away from its frames.
    trim: { start: 0 },
    copy: { mode: fits ? 'forced' : 'preferred' },
  });
  return { conversion, fate: conversion.utilizedTracks.length === 0 ? 'lost' : fits ? 'copied' : 'converted' };
}

async function addSounds(input: Input, output: Output): Promise<Sound[]> {
  const sounds: Sound[] = [];
  for (const track of await input.getAudioTracks()) sounds.push(await addSound(input, track, output));
  return sounds;
}

/** What writing would lose, found by setting it up. `tracks` counts those of sound, with any that cannot be read. */
export async function lossesOfWriting(clip: Timed, format: VideoFormat, input?: Input, tracks = 0): Promise<string[]> {
  if (!(await encodingFor(clip, format))) return [cannotEncode(clip, format)];
  const output = new Output({ format: CONTAINERS[format].create(), target: new NullTarget() });
  const fates = (input ? await addSounds(input, output) : []).map(({ fate }) => fate);
  const converted = fates.filter((fate) => fate === 'converted').length;
  const lost = Math.max(tracks, fates.length) - fates.filter((fate) => fate !== 'lost').length;
  const which = (count: number): string =>
    count === tracks ? 'the sound' : `${count} of ${counted(tracks, 'sound track')}`;
  const sentences = [
    lost > 0 && `It lacks ${which(lost)}, which this browser cannot put into ${CLIP_NAMES[format]}.`,
    `Every frame is compressed anew, at a high quality${converted > 0 ? `, as is ${which(converted)}` : ''}.`,
  ];
  return sentences.filter((sentence) => sentence !== false);
}

export interface VideoOptions extends Timed {
  format: VideoFormat;
  /** The input's, for messages. */
  name: string;
  /** The video whose sound and tags are kept. */
  like?: File;
}

/** The frames are RGBA, one for each of the times. */
export async function writeVideo(frames: AsyncIterable<Uint8ClampedArray>, options: VideoOptions): Promise<Blob> {
  const { format, height, width, times, name, like } = options;
  const encoding = await encodingFor(options, format);
  if (!encoding)
    throw beyondBrowser(cannotEncode(options, format), name, '\nOr choose another format under “Download as”.');
  const writer = new BlobWriter();
  const stream = new WritableStream<StreamTargetChunk>({ write: ({ data, position }) => writer.write(data, position) });
  const target = new StreamTarget(stream, { chunked: true, chunkSize: CHUNK_BYTES });
  const output = new Output({ format: CONTAINERS[format].create(), target });
  const source = new VideoSampleSource(encoding);
  output.addVideoTrack(source);
  const input = like && inputOf(like);
  try {
    const sounds = input ? await addSounds(input, output) : [];
    if (input) output.setMetadataTags(await tagsOf(input, output));
    const addSoundUntil = async (until: number): Promise<unknown> =>
      Promise.all(sounds.map(({ conversion }) => conversion.execute({ until })));
    await output.start();
    let index = 0;
    for await (const rgba of frames) {
      const time = times[index++];
      const frame = { codedWidth: width, codedHeight: height, ...time };
      const sample =
        encoding.codec === 'avc'
          ? new VideoSample(toI420(rgba, options), { ...frame, format: 'I420', colorSpace: BT709 })
          : new VideoSample(rgba, { ...frame, format: 'RGBX' });
      await source.add(sample).finally(() => sample.close());
      // A container holds back one track until the others have caught up.
      await addSoundUntil(time.timestamp);
    }
    source.close();
    await addSoundUntil(Infinity);
    await output.finalize();
    return writer.finish();
  } finally {
    if (output.state === 'started') await output.cancel();
    input?.dispose();
  }
}

/** Tags beyond the common ones mean something only in their own container. */
async function tagsOf(input: Input, { format }: Output): Promise<MetadataTags> {
  const tags = await input.getMetadataTags();
  return (await input.getFormat()).mimeType === format.mimeType ? tags : { ...tags, raw: undefined };
}

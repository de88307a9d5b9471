// MP4 and WebM, through Mediabunny's containers and the browser's own codecs.
import { DtnnError } from 'dtnn';
import {
  BlobSource,
  BufferTarget,
  canEncodeVideo,
  EncodedAudioPacketSource,
  EncodedPacketSink,
  Input,
  type InputAudioTrack,
  type InputVideoTrack,
  MATROSKA,
  MP4,
  Mp4OutputFormat,
  Output,
  QTFF,
  Quality,
  type VideoCodec,
  VideoSample,
  VideoSampleSink,
  VideoSampleSource,
  WEBM,
  WebMOutputFormat,
} from 'mediabunny';
import {
  allocateFrames,
  beyondBrowser,
  type Clip,
  type ClipFormat,
  frameOf,
  type Frames,
  type FrameTime,
  putFrame,
} from './clip.js';

/** From the most widely played. */
const CODECS: Record<'mp4' | 'webm', VideoCodec[]> = { mp4: ['avc', 'vp9', 'av1'], webm: ['vp9', 'vp8', 'av1'] };
const CODEC_NAMES: Partial<Record<VideoCodec, string>> = { avc: 'H.264', hevc: 'HEVC (H.265)' };
/** Generous, since every frame is encoded anew and what was not mended should look as it did. */
const BITS_PER_PIXEL = 0.6;
const LEAST_BITRATE = 2e6;
const QUANTIZERS: Partial<Record<VideoCodec, number>> = { avc: 14, vp9: 12, av1: 40 };

const inputOf = (file: File): Input =>
  new Input({ source: new BlobSource(file), formats: [MP4, QTFF, MATROSKA, WEBM] });

async function decodableTrack(input: Input, name: string): Promise<InputVideoTrack> {
  if (!(await input.canRead())) throw new DtnnError('MALFORMED_FILE', 'It is damaged, or is no MP4 or WebM video.');
  const track = await input.getPrimaryVideoTrack();
  if (!track) throw new DtnnError('MALFORMED_FILE', 'It has no pictures in it, or it is cut short.');
  if (await track.canDecode()) return track;
  const codec = await track.getCodec();
  const what = codec ? `${CODEC_NAMES[codec] ?? codec.toUpperCase()} video` : "this video's codec";
  throw beyondBrowser(`This browser cannot decode ${what}.`, name);
}

export async function readVideo(file: File, format: ClipFormat): Promise<Clip> {
  const input = inputOf(file);
  try {
    const track = await decodableTrack(input, file.name);
    const [height, width] = [await track.getDisplayHeight(), await track.getDisplayWidth()];
    // A clip that was cut without encoding starts with frames before time 0, which only serve to decode the others.
    const isShown = ({ timestamp, duration }: FrameTime): boolean => timestamp + duration / 2 >= 0;
    let frames = 0;
    for await (const packet of new EncodedPacketSink(track).packets(undefined, undefined, { metadataOnly: true }))
      frames += Number(isShown(packet));
    const data = allocateFrames(file.name, [height, width, frames]);

    const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
    if (!context) throw beyondBrowser('This browser cannot draw the frames.', file.name);
    const times: FrameTime[] = [];
    for await (const sample of new VideoSampleSink(track).samples()) {
      if (isShown(sample) && times.length < frames) {
        sample.draw(context, 0, 0, width, height);
        putFrame(data, frames, times.length, context.getImageData(0, 0, width, height).data);
        times.push({ timestamp: Math.max(sample.timestamp, 0), duration: sample.duration });
      }
      sample.close();
    }
    if (frames === 0 || times.length < frames)
      throw beyondBrowser(`This browser could decode only ${times.length} of its ${frames} frames.`, file.name);
    const notes = (await track.hasHighDynamicRange()) ? ['Its high dynamic range is reduced to 8 bits.'] : [];
    return { data, shape: [height, width, frames, 3], origin: { file, format, times }, notes };
  } catch (cause) {
    if (cause instanceof DtnnError) throw cause;
    const detail = cause instanceof Error ? cause.message : String(cause);
    throw new DtnnError('MALFORMED_FILE', `It could not be decoded, and may be damaged or cut short. (${detail})`, {
      cause,
    });
  } finally {
    input.dispose();
  }
}

/** Adds a track to the output, and gives what copies the sound into it; nothing if the container cannot hold it. */
async function soundCopier(track: InputAudioTrack, output: Output): Promise<(() => Promise<void>) | undefined> {
  const [codec, decoderConfig] = [await track.getCodec(), await track.getDecoderConfig()];
  if (!codec || !decoderConfig || !output.format.getSupportedAudioCodecs().includes(codec)) return undefined;
  const source = new EncodedAudioPacketSource(codec);
  output.addAudioTrack(source);
  return async () => {
    for await (const packet of new EncodedPacketSink(track).packets()) await source.add(packet, { decoderConfig });
    source.close();
  };
}

async function videoSource(
  format: 'mp4' | 'webm',
  { shape: [height, width] }: Frames,
  times: readonly FrameTime[],
): Promise<VideoSampleSource | undefined> {
  const frameRate = times.length / (times.reduce((sum, { duration }) => sum + duration, 0) || 1);
  const bitrate = Math.round(Math.max(LEAST_BITRATE, BITS_PER_PIXEL * height * width * frameRate));
  for (const codec of CODECS[format]) {
    const quality = new Quality({ bitrate, quantizer: QUANTIZERS[codec] });
    if (await canEncodeVideo(codec, { width, height, quality })) return new VideoSampleSource({ codec, quality });
  }
  return undefined;
}

export interface VideoOptions {
  format: 'mp4' | 'webm';
  times: readonly FrameTime[];
  /** The input's, for messages. */
  name: string;
  /** The video whose sound is kept. */
  soundFrom?: File;
  onNote: (note: string) => void;
}

export async function writeVideo(
  frames: Frames,
  { format, times, name, soundFrom, onNote }: VideoOptions,
): Promise<ArrayBuffer> {
  const [height, width] = frames.shape;
  const source = await videoSource(format, frames, times);
  if (!source) {
    const reason = `This browser cannot encode ${format === 'mp4' ? 'MP4' : 'WebM'} video of ${width} × ${height}.`;
    throw beyondBrowser(reason, name, '\nOr choose another format under “Download as”.');
  }
  const target = new BufferTarget();
  const output = new Output({ format: format === 'mp4' ? new Mp4OutputFormat() : new WebMOutputFormat(), target });
  output.addVideoTrack(source);
  const input = soundFrom && inputOf(soundFrom);
  try {
    const sound = await input?.getPrimaryAudioTrack();
    const copySound = sound && (await soundCopier(sound, output));
    if (sound && !copySound)
      onNote('The sound was left out, as this format cannot hold it. The command line converts it.');
    await output.start();
    for (const [frame, time] of times.entries()) {
      const sample = new VideoSample(frameOf(frames, frame), {
        format: 'RGBX',
        codedWidth: width,
        codedHeight: height,
        ...time,
      });
      await source.add(sample).finally(() => sample.close());
    }
    source.close();
    await copySound?.();
    await output.finalize();
    return target.buffer ?? new ArrayBuffer(0);
  } finally {
    input?.dispose();
  }
}

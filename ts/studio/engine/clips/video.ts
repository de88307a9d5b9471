// Reads MP4, MOV, WebM and MKV, through Mediabunny's containers and the browser's own codecs.
import { DtnnError } from 'dtnn';
import {
  EncodedPacketSink,
  type Input,
  type InputVideoTrack,
  MatroskaInputFormat,
  type VideoCodec,
  VideoSampleSink,
} from 'mediabunny';
import { formatDuration } from '../../../display/numbers.js';
import { counted } from '../../ui/wording.js';
import { type Contents, contentsOf } from './container.js';
import {
  beyondBrowser,
  type DecodedFrame,
  type Footage,
  type FrameTime,
  type Reel,
  type VideoFormat,
} from './footage.js';
import { pixelsOf } from './pixels.js';
import { inputOf, lossesOfWriting } from './video-writer.js';

const CODEC_NAMES: Partial<Record<VideoCodec, string>> = { avc: 'H.264', hevc: 'HEVC (H.265)' };
/** In seconds. */
const CLOCK_TICK = 1e-5;

/** A clip that was cut without encoding starts with frames before time 0, which only serve to decode the others. */
const isShown = ({ timestamp, duration }: FrameTime): boolean => timestamp + duration / 2 >= 0;

function undecodable(cause: unknown): DtnnError {
  if (cause instanceof DtnnError) return cause;
  const detail = cause instanceof Error ? cause.message : String(cause);
  const message = `It could not be decoded, and may be damaged or cut short. (${detail})`;
  return new DtnnError('MALFORMED_FILE', message, { cause });
}

async function decodableTrack(input: Input, name: string): Promise<InputVideoTrack> {
  if (!(await input.canRead()))
    throw new DtnnError('MALFORMED_FILE', 'It is damaged, or is no MP4, MOV, WebM or MKV video.');
  const track = await input.getPrimaryVideoTrack();
  if (!track) throw new DtnnError('MALFORMED_FILE', 'It has no pictures in it, or it is cut short.');
  if (await track.canDecode()) return track;
  const codec = await track.getCodec();
  const what = codec ? `${CODEC_NAMES[codec] ?? codec.toUpperCase()} video` : "this video's codec";
  throw beyondBrowser(`This browser cannot decode ${what}.`, name);
}

/** The index of a cut file also lists frames that are gone, so there each is read. */
async function timesOf(track: InputVideoTrack, { isCut }: Contents): Promise<FrameTime[]> {
  const times: FrameTime[] = [];
  for await (const packet of new EncodedPacketSink(track).packets(undefined, undefined, { metadataOnly: !isCut }))
    if (isShown(packet)) times.push({ timestamp: Math.max(packet.timestamp, 0), duration: packet.duration });
  if (times.length === 0) throw new DtnnError('MALFORMED_FILE', 'It has no pictures in it, or it is cut short.');
  return times.sort((a, b) => a.timestamp - b.timestamp);
}

async function noteOfCut(input: Input, times: readonly FrameTime[]): Promise<string> {
  const [declared, { timestamp, duration }] = [await input.getDurationFromMetadata(), times[times.length - 1]];
  const end = timestamp + duration;
  const whole = declared && declared > end ? ` of ${formatDuration(declared)}` : '';
  return `The file is cut short: only the first ${formatDuration(end)}${whole} are there.`;
}

/** What no format keeps. */
async function lossesOfReading(
  track: InputVideoTrack,
  { video, subtitles, other, hasChapters }: Contents,
): Promise<string[]> {
  const sentences = [
    video > 1 && `It lacks ${counted(video - 1, 'other video track')} of your file.`,
    subtitles > 0 && "It lacks your file's subtitles.",
    other > 0 && `It lacks ${counted(other, 'track')} of other data, such as text, timecodes or positions.`,
    hasChapters && "It lacks your file's chapters.",
    (await track.hasHighDynamicRange()) && 'The high dynamic range is reduced to 8 bits.',
    (await track.canBeTransparent()) && 'Transparent parts become opaque.',
  ];
  return sentences.filter((sentence) => sentence !== false);
}

async function* framesOf(
  file: File,
  { height, width, times }: Footage,
  from: number,
): AsyncGenerator<DecodedFrame, void> {
  const input = inputOf(file);
  let index = from;
  try {
    const context = new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true, alpha: false });
    if (!context) throw beyondBrowser('This browser cannot draw the frames.', file.name);
    const sink = new VideoSampleSink(await decodableTrack(input, file.name));
    for await (const sample of sink.samples(times[from].timestamp)) {
      const read: DecodedFrame['read'] = (crop = { top: 0, left: 0, height, width }) =>
        pixelsOf(sample, { height, width }, crop, context);
      try {
        // A decoder rounds times, and may start with the frame before.
        const isDue =
          index < times.length && sample.timestamp + sample.duration / 2 >= times[index].timestamp - CLOCK_TICK;
        if (isDue) yield { index: index++, read };
      } finally {
        sample.close();
      }
    }
  } catch (cause) {
    throw undecodable(cause);
  } finally {
    input.dispose();
  }
  if (index < times.length)
    throw beyondBrowser(`This browser could decode only ${index} of its ${times.length} frames.`, file.name);
}

export async function openVideo(file: File, format: VideoFormat): Promise<Reel> {
  const input = inputOf(file);
  try {
    const track = await decodableTrack(input, file.name);
    const contents = await contentsOf(file, (await input.getFormat()) instanceof MatroskaInputFormat);
    const [height, width] = [await track.getDisplayHeight(), await track.getDisplayWidth()];
    const times = await timesOf(track, contents);
    const notes = contents.isCut ? [await noteOfCut(input, times)] : [];
    const always = [...notes, ...(await lossesOfReading(track, contents))];
    const footage: Footage = { format, height, width, times, losses: {} };
    for (const output of new Set([format, 'mp4', 'webm'] as const))
      footage.losses[output] = [...(await lossesOfWriting(footage, output, input, contents.sound)), ...always];
    footage.losses.png = [`The frames have no timing${contents.sound > 0 ? ' and no sound' : ''}.`, ...always];
    return { file, footage, notes, frames: (from) => framesOf(file, footage, from) };
  } catch (cause) {
    throw undecodable(cause);
  } finally {
    input.dispose();
  }
}

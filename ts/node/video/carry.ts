// What a video has besides its pixels. ffmpeg copies it from the source, its second input, or else a note names the loss.
import type { Remarks } from '../remarks.js';
import { soundEncoder, type VideoCodec } from './codecs.js';
import { containerOf, type Container } from './containers.js';
import type { Movie, Stream } from './probe.js';

export interface Passage extends Pick<Remarks, 'note'> {
  source: Movie;
  name: string;
  container: Container;
  codec: VideoCodec;
}

/** The layouts that Opus knows. ffmpeg mixes another into the nearest. */
const OPUS_LAYOUTS = 'aformat=channel_layouts=mono|stereo|3.0|quad|5.0|5.1|6.1|7.1';

/** Side data that a player acts on. The rest is the old encoder's own, or a turn that the frames have been given. */
const SHOWN_SIDE_DATA = /mastering|light level|HDR|dolby|dovi|spherical|stereo|captions/i;

function titleOf({ codec_type: type, disposition }: Stream): string {
  if (type === 'video') return disposition?.attached_pic ? 'the cover' : 'the other video streams';
  const titles: Partial<Record<string, string>> = {
    audio: 'the sound',
    subtitle: 'the subtitles',
    attachment: 'the attachments, such as fonts',
  };
  return titles[type ?? ''] ?? 'the streams of other data';
}

/** The arguments that map the other streams, and what they leave out. */
function otherStreams({ source, name, container, note }: Passage): { words: string[]; lost: string[] } {
  const isSameContainer = containerOf(source.path) === container;
  const isKept = ({ codec_type: type, disposition }: Stream): boolean => {
    if (type === 'audio') return container !== 'gif';
    // A cover would become a video of one frame in Matroska.
    if (disposition?.attached_pic && container === 'matroska') return false;
    return isSameContainer && type !== 'data';
  };
  // The tracks of QuickTime's chapters and time code are made anew.
  const isRemade = ({ codec_type: type, codec_tag_string: tag }: Stream): boolean =>
    type === 'data' && (tag === 'text' || tag === 'tmcd');
  const others = source.streams.filter((stream) => stream !== source.pictures && !isRemade(stream));
  const words = others.filter(isKept).flatMap((stream, i) => {
    const encoder = stream.codec_type === 'audio' && !isSameContainer ? soundEncoder(container, stream) : 'copy';
    if (encoder !== 'copy') note(`The sound is encoded anew, as ${name} cannot hold ${stream.codec_name}.`);
    const filter = encoder === 'libopus' ? [`-filter:${i + 1}`, OPUS_LAYOUTS] : [];
    return ['-map', `1:${stream.index}`, `-c:${i + 1}`, encoder, ...filter];
  });
  const timecode = source.streams.find(({ tags }) => tags?.timecode)?.tags?.timecode;
  return {
    words: [
      ...words,
      '-map_metadata',
      '1',
      '-map_chapters',
      '1',
      ...(timecode ? ['-metadata', `timecode=${timecode}`] : []),
    ],
    lost: others.filter((stream) => !isKept(stream)).map(titleOf),
  };
}

/** HDR10's two records, as x265 takes them: colours in units of 0.00002, and light in units of 0.0001 cd/m². */
function hdrParameters({ sideData }: Movie): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const { side_data_type: type = '', ...fields } of sideData) {
    const pair = (first: string, second: string, units: number): string =>
      [first, second]
        .map((key) => String(fields[key]).split('/').map(Number))
        .map(([count, per = 1]) => Math.round((units * count) / per))
        .join();
    const point = (colour: string): string => `(${pair(`${colour}_x`, `${colour}_y`, 50_000)})`;
    if ('red_x' in fields && 'max_luminance' in fields) {
      const [green, blue, red, white] = ['green', 'blue', 'red', 'white_point'].map(point);
      const light = pair('max_luminance', 'min_luminance', 10_000);
      parameters.set(type, `master-display=G${green}B${blue}R${red}WP${white}L(${light})`);
    }
    if ('max_content' in fields) parameters.set(type, `max-cll=${pair('max_content', 'max_average', 1)}`);
  }
  return parameters;
}

/** The filters and arguments that keep all that can be kept. `isTurned` says that the frames are on their side. */
export function carry(passage: Passage, isTurned: boolean): { filters: string[]; words: string[] } {
  const { source, name, container, codec, note } = passage;
  const { pictures, pixels, firstField, sideData, gif } = source;
  const { words, lost } = otherStreams(passage);
  const filters: string[] = [];

  // Y4M has the shape of its pixels, and PNG frames come without.
  const sides = pictures.sample_aspect_ratio?.split(':').map(Number) ?? [];
  if (pixels.colours === 'rgb' && sides[0] > 0)
    filters.push(`setsar=${(isTurned ? sides.reverse() : sides).join('/')}:max=65535`);

  if (firstField && codec.interlacing) {
    filters.push(`setfield=${firstField}`);
    words.push(...codec.interlacing);
  } else if (firstField) lost.push('the mark that the frames are interlaced');

  const hdr = codec.encoder === 'libx265' ? hdrParameters(source) : new Map<string, string>();
  if (hdr.size > 0) words.push('-x265-params', ['log-level=error', ...hdr.values()].join(':'));
  const types = sideData.map(({ side_data_type: type = '' }) => type);
  lost.push(...types.filter((type) => SHOWN_SIDE_DATA.test(type) && !hdr.has(type)).map((type) => `"${type}"`));

  // ffmpeg gives every GIF an alpha channel, and that of other frames is lost as they are read.
  if (pixels.colours === 'rgb' && pixels.hasAlpha && !gif && !codec.isLossless) lost.push('the transparency');
  if (gif && container === 'gif') words.push('-loop', String(gif.loop));

  if (lost.length > 0) note(`Left out of ${name}: ${[...new Set(lost)].join('; ')}.`);
  return { filters, words };
}

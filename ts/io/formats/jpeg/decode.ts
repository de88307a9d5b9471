import jpeg from 'jpeg-js';
import { concatenate, section, viewOf } from '../../support/bytes.js';
import { decoding, malformed, unsupported } from '../../support/refusals.js';
import { encodeRgba } from './encode.js';
import { MARKER, payloads, readSegments, START_OF_IMAGE, writeSegment, type Segment } from './segments.js';

// jpeg-js gives the components as they are coded. What they mean, and the way from them to RGB, are settled here.

export interface Component {
  id: number;
  /** Its samples across and down, against those of the other components. */
  across: number;
  down: number;
}

/** A JPEG stream, parsed up to its first scan. */
export interface Stream {
  segments: Segment[];
  rest: Uint8Array;
  frame: Segment;
  height: number;
  width: number;
  components: Component[];
}

const [BASELINE, EXTENDED, PROGRESSIVE] = [0xc0, 0xc1, 0xc2];
const FRAME_HEADER = 6;

/** Each block of 8 x 8 pixels takes at least a bit. */
export const MAX_PIXELS_PER_BYTE = 512;

export function parseStream(bytes: Uint8Array): Stream {
  const { segments, rest } = readSegments(bytes);
  const frame = segments.find(({ marker }) => [BASELINE, EXTENDED, PROGRESSIVE].includes(marker));
  if (frame?.content[0] !== 8) throw unsupported('Only baseline and progressive JPEG of 8 bits can be read.');
  const header = viewOf(section(frame.content, 0, FRAME_HEADER, 'the header'));
  const components = Array.from({ length: header.getUint8(5) }, (_, i) => {
    const [id, sampling] = section(frame.content, FRAME_HEADER + 3 * i, 3, 'the header');
    return { id, across: sampling >> 4, down: sampling & 15 };
  });
  return { segments, rest, frame, height: header.getUint16(1), width: header.getUint16(3), components };
}

/** Whether three components are Y, Cb and Cr. Like libjpeg, this asks JFIF, then Adobe's segment, then their ids. */
export function holdsYcbcr({ segments, components }: Stream): boolean {
  if (components.length !== 3) return false;
  if (payloads(segments, MARKER.jfif, 'JFIF\0').length) return true;
  const transform = payloads(segments, MARKER.adobe, 'Adobe').at(0)?.at(6);
  return transform === undefined ? String.fromCharCode(...components.map(({ id }) => id)) !== 'RGB' : transform !== 0;
}

let standardTables: Segment[] | undefined;

/** The frames of Motion JPEG leave out the tables that the standard suggests, which are those of the encoder. */
function missingTables(segments: readonly Segment[]): Segment[] {
  const isTable = ({ marker }: Segment): boolean => marker === MARKER.huffmanTables;
  if (segments.some(isTable)) return [];
  return (standardTables ??= readSegments(encodeRgba(new Uint8Array(4), 1, 1)).segments.filter(isTable));
}

/** Three values for each pixel: the components, one of them three times, or the RGB of CMYK. */
export function decodeTriples({ segments, rest, height, width, components }: Stream): Uint8Array {
  if (height * width > MAX_PIXELS_PER_BYTE * rest.length)
    throw malformed(`The file is truncated: it is too short for ${height} x ${width} pixels.`);
  // Adobe's segment would make the decoder convert three components by itself.
  const needed = segments.filter(
    ({ marker }) => marker < MARKER.jfif || (marker === MARKER.adobe && components.length > 3),
  );
  const bytes = concatenate([START_OF_IMAGE, ...[...missingTables(segments), ...needed].map(writeSegment), rest]);
  const { data } = decoding('the JPEG image', () =>
    jpeg.decode(bytes, {
      useTArray: true,
      formatAsRGBA: false,
      colorTransform: false,
      // The allowances are those of this frame, with its padding: the decoder would take any later one too.
      maxResolutionInMP: (height * width + 1) / 1e6,
      maxMemoryUsageInMB: 1 + (32 * (height + 32) * (width + 32)) / 2 ** 20,
    }),
  );
  if (data.length !== height * width * 3) throw malformed('The header is damaged.');
  return data;
}

/** For each pixel along an axis, one that has the second nearest sample of a component. */
function neighbours(length: number, step: number): Int32Array {
  return new Int32Array(length).map((_, i) =>
    step === 1 ? i : Math.max(Math.min(i + (i & 1 ? 1 : -1), length - 1), 0),
  );
}

/** Weighs each pixel's own sample by 3/4 along each axis. */
function interpolate(triples: Uint8Array, component: number, rows: Int32Array, columns: Int32Array): void {
  const [repeated, width] = [triples.slice(), columns.length];
  const line = new Uint16Array(width);
  for (let y = 0; y < rows.length; y++) {
    const near = 3 * y * width + component;
    const far = 3 * rows[y] * width + component;
    for (let x = 0; x < width; x++) line[x] = 3 * repeated[near + 3 * x] + repeated[far + 3 * x];
    for (let x = 0; x < width; x++) triples[near + 3 * x] = (3 * line[x] + line[columns[x]] + 8 - (x & 1)) >> 4;
  }
}

/** The decoder repeats the samples of a component of half the size. This interpolates them linearly, as libjpeg does. */
function smooth(triples: Uint8Array, { height, width, components }: Stream): void {
  components.forEach(({ across, down }, component) => {
    const stepX = Math.max(...components.map((other) => other.across)) / across;
    const stepY = Math.max(...components.map((other) => other.down)) / down;
    if ([stepX, stepY].every((step) => step === 1 || step === 2) && stepX * stepY > 1)
      interpolate(triples, component, neighbours(height, stepY), neighbours(width, stepX));
  });
}

/** In place, with JFIF's matrix. */
export function ycbcrToRgb(triples: Uint8Array): Uint8Array {
  const rgb = new Uint8ClampedArray(triples.buffer, triples.byteOffset, triples.length);
  for (let i = 0; i < rgb.length; i += 3) {
    const luma = triples[i];
    const blue = triples[i + 1] - 128;
    const red = triples[i + 2] - 128;
    rgb[i] = luma + 1.402 * red;
    rgb[i + 1] = luma - 0.344136 * blue - 0.714136 * red;
    rgb[i + 2] = luma + 1.772 * blue;
  }
  return triples;
}

/**
 * The decoder gives three components or converts four. So it is told of three: two from `first` on, and a spare one,
 * into which it decodes the blocks of all the others.
 */
function pairOf(stream: Stream, first: number): Stream {
  const { segments, frame, components } = stream;
  const scan = segments[segments.length - 1].content.slice();
  const isPlain = frame.marker !== PROGRESSIVE && components.every(({ across, down }) => across * down === 1);
  if (!isPlain || scan[0] !== components.length || components.some((_, i) => scan[2 + 2 * i] !== scan[2]))
    throw unsupported(`JPEG of ${components.length} bands can be read only if all are coded alike, in one scan.`);
  components.forEach((_, i) => (scan[1 + 2 * i] = i === first || i === first + 1 ? i - first : 2));
  const three = [first, first + 1, first].flatMap((i, id) => [id, 0x11, frame.content[FRAME_HEADER + 3 * i + 2]]);
  const content = Uint8Array.of(...frame.content.subarray(0, FRAME_HEADER - 1), 3, ...three);
  const header = segments.slice(0, -1).map((segment) => (segment === frame ? { ...frame, content } : segment));
  return {
    ...stream,
    segments: [...header, { marker: MARKER.scan, content: scan }],
    components: components.slice(0, 2),
  };
}

/** Height x width x components, from one to four of them, each at the full size and not converted. */
export function decodeComponents(stream: Stream): Uint8Array {
  const count = stream.components.length;
  if (count < 1 || count > 4) throw unsupported(`JPEG of ${count} components cannot be read.`);
  if (count === 3) {
    const triples = decodeTriples(stream);
    smooth(triples, stream);
    return triples;
  }
  const parts = (count === 1 ? [stream] : [0, 2].slice(0, count / 2).map((i) => pairOf(stream, i))).map(decodeTriples);
  const samples = new Uint8Array(stream.height * stream.width * count);
  for (let component = 0; component < count; component++) {
    const part = parts[component >> 1];
    for (let from = component & 1, to = component; to < samples.length; from += 3, to += count)
      samples[to] = part[from];
  }
  return samples;
}

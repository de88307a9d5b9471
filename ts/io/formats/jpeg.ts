import jpeg from 'jpeg-js';
import type { NumericArray, Tensor } from '../../base/tensor.js';
import type { Chunks, Contents, ReadSettings, Target } from '../format.js';
import { bytesOf, decodeLatin1, section, viewOf } from '../support/bytes.js';
import { pictureAxes, RGB } from '../support/pictures.js';
import { claimedSize, decoding, malformed, unsupported } from '../support/refusals.js';
import { withFrames } from './frames.js';

interface Details {
  /** Exif, XMP, colour profile and comments. */
  kept: Uint8Array[];
}

/** A marker, with its length and content. */
interface Segment {
  marker: number;
  whole: Uint8Array;
}

const [APP1, APP2, COMMENT, START_OF_SCAN] = [0xe1, 0xe2, 0xfe, 0xda];
const HUFFMAN_FRAMES = [0xc0, 0xc1, 0xc2];
const QUALITY = 100;

/** The segments before the first scan. */
function readSegments(bytes: Uint8Array): Segment[] {
  if (bytes[0] !== 0xff || bytes[1] !== 0xd8) throw malformed('This is not a JPEG image.');
  const segments: Segment[] = [];
  for (let start = 2; segments.at(-1)?.marker !== START_OF_SCAN;) {
    const head = viewOf(section(bytes, start, 4, 'the header'));
    if (head.getUint8(0) !== 0xff) throw malformed('The header is damaged.');
    // Any marker may follow a run of 0xff.
    const length = head.getUint8(1) === 0xff ? 1 : 2 + head.getUint16(2);
    segments.push({ marker: head.getUint8(1), whole: section(bytes, start, length, 'the header') });
    start += length;
  }
  return segments;
}

function read(bytes: Uint8Array, { maxBytes }: ReadSettings): Contents<Details> {
  const segments = readSegments(bytes);
  const frame = segments.find(({ marker }) => HUFFMAN_FRAMES.includes(marker))?.whole;
  if (frame?.[4] !== 8) throw unsupported('Only baseline and progressive JPEG of 8 bits can be read.');
  const [height, width, components] = [viewOf(frame).getUint16(5), viewOf(frame).getUint16(7), frame[9]];
  claimedSize([height, width, 3], 1, maxBytes);
  // Each block of 8 x 8 pixels takes at least a bit.
  if (height * width > 512 * bytes.length)
    throw malformed(`The file is truncated: it is too short for ${height} x ${width} pixels.`);

  const { data } = decoding('the image', () =>
    jpeg.decode(bytes, {
      useTArray: true,
      formatAsRGBA: false,
      // The allowances are those of this frame, with its padding: the decoder would take any later one too.
      maxResolutionInMP: (height * width + 1) / 1e6,
      maxMemoryUsageInMB: 1 + (32 * (height + 32) * (width + 32)) / 2 ** 20,
    }),
  );
  if (data.length !== height * width * 3) throw malformed('The header is damaged.');
  // The encoder writes three components even for grey, which should still come back as it went in.
  const grey = data.every((value, i) => value === data[i - (i % 3)]);
  const isProfile = ({ marker, whole }: Segment): boolean =>
    marker === APP2 && decodeLatin1(whole.subarray(4, 15)) === 'ICC_PROFILE';
  const kept = segments.filter(
    (segment) => [APP1, COMMENT].includes(segment.marker) || (isProfile(segment) && components === 3),
  );
  return {
    data: grey ? new Uint8Array(height * width).map((_, i) => data[3 * i]) : data,
    shape: grey ? [height, width] : [height, width, 3],
    dtype: 'uint8',
    axes: grey ? pictureAxes() : pictureAxes({ name: 'channel', labels: RGB }),
    details: { kept: kept.map(({ whole }) => whole.slice()) },
  };
}

/** jpeg-js returns its bytes through `Buffer.from`, which browsers lack. No other code runs while the stand-in is there. */
function encode(image: jpeg.RawImageData<Uint8Array>): Uint8Array {
  const absent = !('Buffer' in globalThis);
  if (absent) Reflect.set(globalThis, 'Buffer', { from: (bytes: number[]) => Uint8Array.from(bytes) });
  try {
    return bytesOf(jpeg.encode(image, QUALITY).data);
  } finally {
    if (absent) Reflect.deleteProperty(globalThis, 'Buffer');
  }
}

function write({ data, shape }: Tensor<NumericArray>, { details, note }: Target<Details>): Chunks {
  const [height, width, channels = 1] = shape;
  if (Math.max(height, width) > 0xffff) throw unsupported('A JPEG image is at most 65535 pixels high and wide.');
  note('JPEG is lossy, so the observed pixels change a little too. PNG keeps them exactly.');
  const rgba = new Uint8Array(4 * height * width).map((_, i) =>
    Number(data[(i >> 2) * channels + Math.min(i & 3, channels - 1)]),
  );
  const file = encode({ width, height, data: rgba });
  const afterJfif = 4 + viewOf(file).getUint16(4);
  return [file.subarray(0, afterJfif), ...(details?.kept ?? []), file.subarray(afterJfif)];
}

export const format = withFrames({ dtypes: ['uint8'], gaps: 'nan', channels: [1, 3], read, write });

import type { NumericArray, Tensor } from '../../../base/tensor.js';
import type { Chunks, Contents, ReadSettings, Target } from '../../format.js';
import { viewOf } from '../../support/bytes.js';
import { unzlib } from '../../support/deflate.js';
import type { Mask } from '../../support/masks.js';
import { pictureAxes, RGB } from '../../support/pictures.js';
import { claimedSize, unsupported } from '../../support/refusals.js';
import { withFrames } from '../frames/index.js';
import { decodeComponents, decodeTriples, holdsYcbcr, parseStream, ycbcrToRgb, type Stream } from './decode.js';
import { encodeRgba } from './encode.js';
import { appearanceOf, hasOtherRecords, keptSegments, segmentsFor } from './metadata.js';
import { MARKER, payloads, START_OF_IMAGE, writeSegment, type Segment } from './segments.js';

interface Details {
  kept: Segment[];
  hasOtherRecords: boolean;
}

const END_OF_IMAGE = 0xffd9;

/** One value for each pixel, or three. */
function decodePixels(stream: Stream): Uint8Array {
  if (stream.components.length === 4) {
    if (payloads(stream.segments, MARKER.adobe, 'Adobe').length) return decodeTriples(stream);
    throw unsupported('This JPEG image has four components, and does not say what they are. Save it as RGB.');
  }
  if (stream.components.length === 2) throw unsupported('A JPEG image of two components cannot be read.');
  const samples = decodeComponents(stream);
  return holdsYcbcr(stream) ? ycbcrToRgb(samples) : samples;
}

/** GDAL puts a zlib stream after the image, with a bit for each pixel from the lowest up, and then the image's length. */
function appendedMask(bytes: Uint8Array, { height, width }: Stream): Mask | undefined {
  const view = viewOf(bytes);
  const end = view.getUint32(bytes.length - 4, true);
  if (end < 2 || end > bytes.length - 8 || view.getUint16(end - 2) !== END_OF_IMAGE || bytes[end] !== 0x78)
    return undefined;
  // It has room for rows of whole bytes, though they follow each other without a break.
  const [least, most] = [Math.ceil((height * width) / 8), height * Math.ceil(width / 8) + 1];
  const bits = unzlib(bytes.subarray(end, -4), 'the mask', least, most);
  return { data: new Uint8Array(height * width).map((_, i) => (bits[i >>> 3] >> (i & 7)) & 1), shape: [height, width] };
}

function read(bytes: Uint8Array, { maxBytes }: ReadSettings): Contents<Details> {
  const stream = parseStream(bytes);
  const { segments, height, width, components } = stream;
  claimedSize([height, width, 3], 1, maxBytes);
  const pixels = decodePixels(stream);
  const channels = pixels.length / (height * width);
  // The encoder writes three components even for grey, which should still come back as it went in.
  const grey = pixels.every((value, i) => value === pixels[i - (i % channels)]);
  return {
    data: grey ? new Uint8Array(height * width).map((_, i) => pixels[channels * i]) : pixels,
    shape: grey ? [height, width] : [height, width, 3],
    dtype: 'uint8',
    axes: grey ? pictureAxes() : pictureAxes({ name: 'channel', labels: RGB }),
    mask: appendedMask(bytes, stream),
    appearance: appearanceOf(segments),
    notes: components.length === 4 ? ['The CMYK inks were turned into RGB, without a colour profile.'] : [],
    details: { kept: keptSegments(segments, components.length === 3), hasOtherRecords: hasOtherRecords(segments) },
  };
}

/** The encoder passes over the fourth byte. */
function toRgba(data: Uint8Array, channels: number): Uint8Array {
  const rgba = new Uint8Array((4 * data.length) / channels);
  const step = channels > 1 ? 1 : 0;
  for (let from = 0, to = 0; from < data.length; from += channels, to += 4) {
    rgba[to] = data[from];
    rgba[to + 1] = data[from + step];
    rgba[to + 2] = data[from + 2 * step];
  }
  return rgba;
}

function write({ data, shape }: Tensor<NumericArray>, { details, appearance, note }: Target<Details>): Chunks {
  const [height, width, channels = 1] = shape;
  if (Math.max(height, width) > 0xffff) throw unsupported('A JPEG image is at most 65535 pixels high and wide.');
  note('JPEG is lossy, so the observed pixels change a little too. PNG keeps them exactly.');
  if (details?.hasOtherRecords) note("The camera's own records are left out, since they may hold the old picture.");
  const file = encodeRgba(toRgba(data as Uint8Array, channels), width, height);
  const afterJfif = 4 + viewOf(file).getUint16(4);
  return [
    START_OF_IMAGE.slice(),
    ...(details?.kept ?? segmentsFor(appearance)).map(writeSegment),
    file.subarray(afterJfif),
  ];
}

export const format = withFrames({ dtypes: ['uint8'], gaps: 'nan', channels: [1, 3], read, write });

import type { NumericArray, Tensor } from '../../../base/tensor.js';
import type { Chunks, Contents, ReadSettings, Target } from '../../format.js';
import { concatenate, viewOf } from '../../support/bytes.js';
import { compress, unzlib } from '../../support/deflate.js';
import { decodeEntries, encodeEntries } from '../../support/dtypes.js';
import {
  maskOfOpacity,
  splitAlpha,
  withAlpha,
  type Interleaved,
  type Samples,
  type Translucent,
} from '../../support/opacity.js';
import { pictureAxes, RGB } from '../../support/pictures.js';
import { claimedSize, malformed } from '../../support/refusals.js';
import { hasNaN } from '../../support/values.js';
import { withFrames } from '../frames/index.js';
import { contentOf, readChunks, SIGNATURE, writeChunk, type Chunk } from './chunks.js';
import { filterRows } from './filters.js';
import { joinPasses, passesOf } from './interlace.js';
import { appearanceOf, chunksFor, keptChunks } from './metadata.js';

interface Details extends Translucent {
  /** Colour profile, resolution, text and the like. */
  kept: Uint8Array[];
}

const PALETTE = 3;
const CHANNELS_OF_COLOUR_TYPE: Partial<Record<number, number>> = { 0: 1, 2: 3, [PALETTE]: 1, 4: 2, 6: 4 };
/** By the number of channels, from 1. */
const COLOUR_TYPES = [0, 4, 2, 6];

function decodeSamples(
  chunks: Chunk[],
  maxBytes: number,
): Interleaved & Record<'width' | 'height' | 'depth' | 'colourType', number> {
  const header = viewOf(chunks[0].content);
  const [width, height, depth, colourType, interlaced] = [
    header.getUint32(0),
    header.getUint32(4),
    ...[8, 9, 12].map((at) => header.getUint8(at)),
  ];
  const channels = CHANNELS_OF_COLOUR_TYPE[colourType];
  if (!channels || ![1, 2, 4, 8, 16].includes(depth) || (depth < 8 && channels > 1))
    throw malformed(`There is no PNG colour type ${colourType} of ${depth} bits.`);
  if (!width || !height || header.getUint16(10) !== 0 || interlaced > 1) throw malformed('The header is damaged.');
  claimedSize([height, width, channels], Math.ceil(depth / 8), maxBytes);

  const data = chunks.filter(({ type }) => type === 'IDAT');
  const passes = passesOf(width, height, channels * depth, interlaced > 0);
  const size = passes.reduce((total, { rows, rowBytes }) => total + rows * (1 + rowBytes), 0);
  const filtered = unzlib(concatenate(data.map(({ content }) => content)), 'the image', size);
  const bytes = joinPasses(filtered, passes, width, height, channels * depth);
  const samples = depth > 8 ? (decodeEntries(bytes, 'uint16', false) as Uint16Array) : bytes;
  return { samples, channels, width, height, depth, colourType };
}

function applyPalette(indices: Samples, palette: Uint8Array = new Uint8Array(), alphas?: Uint8Array): Interleaved {
  const colours = palette.every((value, i) => value === palette[i - (i % 3)]) ? 1 : 3;
  const channels = colours + Number(alphas !== undefined);
  const samples = new Uint8Array(indices.length * channels);
  indices.forEach((index, i) => {
    if (3 * index + 3 > palette.length) throw malformed(`A pixel has colour ${index}, which the palette lacks.`);
    for (let channel = 0; channel < colours; channel++) samples[i * channels + channel] = palette[3 * index + channel];
    if (alphas) samples[i * channels + colours] = alphas.at(index) ?? 255;
  });
  return { samples, channels };
}

/** Parts the colours from the alpha channel. Without one, `key` may name a colour that is transparent. */
function splitOpacity(
  { samples, channels }: Interleaved,
  key?: Uint8Array,
): { colours: Samples; opacity?: Float32Array } {
  const pixels = samples.length / channels;
  if (channels % 2) {
    if (!key) return { colours: samples };
    const colour = Array.from({ length: channels }, (_, channel) => viewOf(key).getUint16(2 * channel));
    const opacity = new Float32Array(pixels).map((_, i) =>
      Number(colour.some((value, channel) => samples[i * channels + channel] !== value)),
    );
    return { colours: samples, opacity };
  }
  return splitAlpha({ samples, channels });
}

function read(bytes: Uint8Array, { maxBytes }: ReadSettings): Contents<Details> {
  const chunks = readChunks(bytes);
  const content = (type: string): Uint8Array | undefined => contentOf(chunks, type);
  const { width, height, depth, colourType, ...pixels } = decodeSamples(chunks, maxBytes);
  const indexed = colourType === PALETTE;
  const { colours, opacity } = indexed
    ? splitOpacity(applyPalette(pixels.samples, content('PLTE'), content('tRNS')))
    : splitOpacity(pixels, content('tRNS'));
  const grey = colours.length === width * height;
  // The profile of a grey palette is an RGB one, which a grey image may not have.
  const kept = keptChunks(chunks, !(indexed && grey));
  return {
    data: depth < 8 && !indexed ? colours.map((value) => (value * 255) / (2 ** depth - 1)) : colours,
    shape: grey ? [height, width] : [height, width, 3],
    dtype: colours.BYTES_PER_ELEMENT > 1 ? 'uint16' : 'uint8',
    axes: grey ? pictureAxes() : pictureAxes({ name: 'channel', labels: RGB }),
    mask: maskOfOpacity(opacity, [height, width]),
    appearance: appearanceOf(chunks),
    details: { kept, opacity },
  };
}

function write({ data, shape }: Tensor<NumericArray>, target: Target<Details>, exact: Tensor<NumericArray>): Chunks {
  const [height, width, colours = 1] = shape;
  const gaps = target.nodata === undefined && hasNaN(exact.data) ? exact.data : undefined;
  if (gaps) target.note('A pixel with a gap in any channel is stored as transparent.');
  const opacity = target.opacities?.[0];
  const opaque = { samples: data as Samples, channels: colours };
  const { samples, channels } = gaps || opacity ? withAlpha(opaque, gaps, opacity) : opaque;
  const header = Uint8Array.of(
    ...new Uint8Array(8),
    8 * samples.BYTES_PER_ELEMENT,
    COLOUR_TYPES[channels - 1],
    0,
    0,
    0,
  );
  viewOf(header).setUint32(0, width);
  viewOf(header).setUint32(4, height);
  const bytes = encodeEntries(samples, target.dtype, false);
  return [
    SIGNATURE.slice(),
    writeChunk('IHDR', header),
    ...(target.details?.kept ?? chunksFor(target.appearance, colours)),
    writeChunk('IDAT', ...compress([filterRows(bytes, bytes.length / height)], 'zlib')),
    writeChunk('IEND'),
  ];
}

export const format = withFrames({ dtypes: ['uint8', 'uint16'], gaps: 'own', channels: [1, 3], read, write });

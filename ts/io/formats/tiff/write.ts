import type { NumericArray, Tensor } from '../../../base/tensor.js';
import type { Chunks, Target } from '../../format.js';
import { totalLength } from '../../support/bytes.js';
import { compress } from '../../support/deflate.js';
import { encodeEntries, traits } from '../../support/dtypes.js';
import { transpose } from '../../support/layout.js';
import { formatNodata } from '../../support/nodata.js';
import { hasChannels } from '../../support/pictures.js';
import { unsupported } from '../../support/refusals.js';
import { headerLength, integerTag, textTag, writeDirectory, writeHeader, type Dialect, type Tag } from './directory.js';
import type { Details } from './read.js';
import { COMPRESSION, PHOTOMETRIC, SAMPLE_KINDS, TAG } from './tags.js';

const STRIP_SIZE = 2 ** 18;

/** Classic TIFF's 4 GiB, less room for the directories. */
const MAX_CLASSIC_SIZE = 2 ** 32 - 2 ** 26;

/** Tags that say how the input was stored, give the range of its values, or point at other places in it. */
const STALE_TAGS: ReadonlySet<number> = new Set([
  ...[TAG.predictor, TAG.tileWidth, TAG.tileHeight, TAG.tileOffsets, TAG.tileByteCounts, TAG.nodata],
  ...[280, 281, 340, 341], // least and greatest sample values
  ...[288, 289, 330, 513, 514, 34412, 34665, 34853, 40965], // free space, sub-images, old JPEG, LSM, Exif, GPS
]);

/** Tags that hold only for the input's type. */
const TYPED_TAGS: readonly number[] = [TAG.colourMap, 301];

/** The source's layout if it is this tensor's. Otherwise bands and channels are samples, and other axes are pages. */
function layoutOf({ shape, axes, dtype, details }: Target<Details>, length: number): Details {
  const [height, width] = shape;
  if (details && height * width * details.pages * details.samples === length) return details;
  const hasSamples = shape.length > 3 || (shape.length === 3 && (hasChannels(axes) || axes?.[2].name === 'band'));
  const samples = hasSamples ? shape[shape.length - 1] : 1;
  const isRgb = samples === 3 && (!axes || hasChannels(axes));
  const pages = length / (height * width * samples);
  // Frames that came from a file each keep the tags of the first, such as its place on the map.
  const tags = details?.samples === samples ? [details.tags[0].filter(({ id }) => id !== TAG.description)] : [];
  return {
    dialect: details?.dialect ?? { littleEndian: true, big: false },
    tags,
    pages,
    samples,
    dtype: details?.dtype ?? dtype,
    photometric: isRgb ? PHOTOMETRIC.rgb : PHOTOMETRIC.blackIsZero,
    planar: samples > 1 && !isRgb && pages === 1,
    compressed: details?.compressed ?? false,
  };
}

/** The tags that every page has. */
function commonTags({ shape, dtype, nodata }: Target, layout: Details, rowsPerStrip: number, dialect: Dialect): Tag[] {
  const { samples } = layout;
  const shorts = (id: number, value: number, count = 1): Tag =>
    integerTag(id, 'uint16', Array<number>(count).fill(value), dialect);
  const long = (id: number, value: number): Tag => integerTag(id, 'uint32', [value], dialect);
  const lostPalette = layout.photometric === PHOTOMETRIC.palette && dtype !== layout.dtype;
  return [
    long(TAG.height, shape[0]),
    long(TAG.width, shape[1]),
    long(TAG.rowsPerStrip, rowsPerStrip),
    shorts(TAG.samplesPerPixel, samples),
    shorts(TAG.bitsPerSample, 8 * traits[dtype].size, samples),
    shorts(TAG.sampleFormat, SAMPLE_KINDS.indexOf(dtype.replace(/\d+/, '')), samples),
    shorts(TAG.compression, layout.compressed ? COMPRESSION.deflate : COMPRESSION.none),
    shorts(TAG.photometric, lostPalette ? PHOTOMETRIC.blackIsZero : layout.photometric),
    shorts(TAG.planarConfiguration, layout.planar ? 2 : 1),
    ...(nodata === undefined ? [] : [textTag(TAG.nodata, formatNodata(nodata))]),
  ];
}

/** What a page needs that its source's tags may not give. */
function defaultTags({ shape }: Target, { samples, photometric }: Details, page: number, dialect: Dialect): Tag[] {
  const tags: Tag[] = [];
  if (samples > 1 && photometric <= PHOTOMETRIC.blackIsZero)
    tags.push(integerTag(TAG.extraSamples, 'uint16', Array<number>(samples - 1).fill(0), dialect));
  const leading = shape.slice(2, samples > 1 ? -1 : undefined);
  if (!page && leading.length > 1) {
    const described = [...leading, shape[0], shape[1], ...(samples > 1 ? [samples] : [])];
    tags.push(textTag(TAG.description, `{"shape": [${described.join(', ')}]}`));
  }
  return tags;
}

function keptTags({ dtype }: Target, layout: Details, page: number): Tag[] {
  const retyped = dtype !== layout.dtype;
  const isOmeXml = ({ id, value }: Tag): boolean =>
    id === TAG.description && new TextDecoder().decode(value).includes('<OME');
  return (layout.tags.at(page) ?? []).filter(
    (tag) => !STALE_TAGS.has(tag.id) && !(retyped && (TYPED_TAGS.includes(tag.id) || isOmeXml(tag))),
  );
}

/** The strips of all pages come first and in one run, as ImageJ expects of a stack, and then the directories. */
export function write({ data, shape }: Tensor<NumericArray>, target: Target<Details>): Chunks {
  const layout = layoutOf(target, data.length);
  const { pages, samples, planar, compressed } = layout;
  if (samples > 0xffff) throw unsupported(`A TIFF page has at most 65535 bands, not ${samples}.`);
  const [height, width] = shape;
  const ordered = transpose({ data, shape: [height * width, pages, samples] }, planar ? [1, 2, 0] : [1, 0, 2]).data;
  const bytes = encodeEntries(ordered, target.dtype, layout.dialect.littleEndian);
  const dialect = { ...layout.dialect, big: layout.dialect.big || bytes.length > MAX_CLASSIC_SIZE };

  const planes = planar ? samples : 1;
  const rowSize = bytes.length / (pages * planes * height);
  const rowsPerStrip = Math.min(Math.ceil(STRIP_SIZE / rowSize), height);
  const strips: Chunks[] = [];
  for (let top = 0; top < pages * planes * height;) {
    const rows = Math.min(rowsPerStrip, height - (top % height));
    const strip = [bytes.subarray(top * rowSize, (top += rows) * rowSize)];
    strips.push(compressed ? compress(strip, 'zlib') : strip);
  }
  const sizes = strips.map(totalLength);
  let end = headerLength(dialect);
  const offsets = sizes.map((size) => (end += size) - size);
  const padding = new Uint8Array(end % 2);
  const chunks = [...writeHeader((end += padding.length), dialect), ...strips.flat(), padding];

  const common = commonTags(target, layout, rowsPerStrip, dialect);
  const perPage = strips.length / pages;
  for (let page = 0; page < pages; page++) {
    const stripTag = (id: number, values: number[]): Tag =>
      integerTag(id, dialect.big ? 'uint64' : 'uint32', values.slice(page * perPage, (page + 1) * perPage), dialect);
    // Of two tags with one id, the later stays.
    const tags = [
      ...defaultTags(target, layout, page, dialect),
      ...keptTags(target, layout, page),
      ...common,
      stripTag(TAG.stripOffsets, offsets),
      stripTag(TAG.stripByteCounts, sizes),
    ];
    const directory = writeDirectory(
      [...new Map(tags.map((tag) => [tag.id, tag])).values()],
      end,
      page === pages - 1,
      dialect,
    );
    chunks.push(directory);
    end += directory.length;
  }
  return chunks;
}

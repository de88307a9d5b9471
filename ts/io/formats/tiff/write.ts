import { entryCount, type NumericArray, type Tensor } from '../../../base/tensor.js';
import type { Chunks, Destination, Target } from '../../format.js';
import { packBits } from '../../support/bits.js';
import { totalLength } from '../../support/bytes.js';
import { compress } from '../../support/deflate.js';
import { encodeEntries, traits } from '../../support/dtypes.js';
import { transpose } from '../../support/layout.js';
import { formatNodata } from '../../support/nodata.js';
import { hasChannels } from '../../support/pictures.js';
import { bandOf } from '../../support/raster.js';
import { unsupported } from '../../support/refusals.js';
import { hasNaN, numbersOf } from '../../support/values.js';
import {
  Directory,
  headerLength,
  integerTag,
  textTag,
  writeDirectory,
  writeHeader,
  type Dialect,
  type Tag,
} from './directory.js';
import { wholePixels, withAlpha } from './gaps.js';
import { appearanceTags, keptTags, tagsForOtherLayout, withoutRepeats, withRaster } from './kept.js';
import { photometricOf } from './meaning.js';
import type { Details } from './read.js';
import { COMPRESSION, PHOTOMETRIC, SAMPLE_KINDS, SUBFILE, TAG } from './tags.js';

const STRIP_SIZE = 2 ** 18;

/** Classic TIFF's 4 GiB, less room for the directories. */
const MAX_CLASSIC_SIZE = 2 ** 32 - 2 ** 26;

/** What one directory will describe. */
interface Image {
  rowsPerStrip: number;
  strips: Chunks[];
  /** All but those of its strips. */
  tags: readonly Tag[];
}

function isLayoutOf(details: Details | undefined, shape: readonly number[]): details is Details {
  if (!details || details.pages * details.samples !== entryCount(shape.slice(2))) return false;
  return !details.alpha || details.alpha.visible.length * details.samples === entryCount(shape);
}

/** The source's layout if it is this tensor's. Otherwise bands and channels are samples, and other axes are pages. */
function layoutOf({ shape, axes, dtype, details, raster }: Target<Details>): Details {
  const source = details;
  if (isLayoutOf(details, shape)) return details;
  // GIS programs show the bands of a map, and only its first page.
  const hasBands = hasChannels(axes) || axes?.at(2)?.name === 'band' || (raster !== undefined && !source);
  const samples = shape.length > 3 || (shape.length === 3 && hasBands) ? shape[shape.length - 1] : 1;
  const isRgb = samples === 3 && (!axes || hasChannels(axes));
  const pages = entryCount(shape.slice(2)) / samples;
  const alike = source?.samples === samples ? source : undefined;
  // Frames that came from a file each keep the tags of the first, such as its colour map.
  const tags = source && tagsForOtherLayout(source.tags[0], alike !== undefined);
  return {
    dialect: source?.dialect ?? { littleEndian: true, big: false },
    tags: tags ? Array<Tag[]>(pages).fill(tags) : [],
    pages,
    samples,
    dtype: source?.dtype ?? dtype,
    bits: source?.bits ?? 8 * traits[dtype].size,
    photometric: alike?.photometric ?? (isRgb ? PHOTOMETRIC.rgb : PHOTOMETRIC.blackIsZero),
    planar: samples > 1 && !isRgb && pages === 1,
    compressed: source?.compressed ?? false,
    // Which pixels were transparent is known only for the source's own pages.
    alpha: alike?.alpha && { ...alike.alpha, visible: new Uint8Array(shape[0] * shape[1] * pages).fill(1) },
  };
}

/** The greatest entry, for a source of fewer bits than its type has, unless the value for gaps needs them all. */
export function ceiling({ dtype, nodata = 0, details }: Target<Details>): number | undefined {
  if (details?.dtype !== dtype || details.bits === 8 * traits[dtype].size) return undefined;
  return nodata < 2 ** details.bits ? 2 ** details.bits - 1 : undefined;
}

/** Whether alpha or a mask page will mark the gaps. A source of few bits gets a mask, as it has no value to spare. */
export function marksGaps(data: NumericArray, { shape, details }: Destination<Details>): boolean {
  if (!isLayoutOf(details, shape)) return false;
  const { alpha, masked, bits, dtype, samples, pages } = details;
  const hasMeans = alpha !== undefined || (pages === 1 && (masked === true || bits < 8 * traits[dtype].size));
  return hasMeans && wholePixels(data, samples, alpha) !== undefined;
}

/** `bytes` holds whole planes, each of `height` rows. */
function cut(bytes: Uint8Array, planes: number, height: number, compressed: boolean): Omit<Image, 'tags'> {
  const rowSize = bytes.length / (planes * height);
  const rowsPerStrip = Math.min(Math.ceil(STRIP_SIZE / rowSize), height);
  const strips: Chunks[] = [];
  for (let top = 0; top < planes * height;) {
    const rows = Math.min(rowsPerStrip, height - (top % height));
    const strip = [bytes.subarray(top * rowSize, (top += rows) * rowSize)];
    strips.push(compressed ? compress(strip, 'zlib') : strip);
  }
  return { rowsPerStrip, strips };
}

type Storage = Pick<Details, 'samples' | 'dtype' | 'bits' | 'photometric' | 'planar' | 'compressed'>;

function storageTags([height, width]: readonly number[], storage: Storage, dialect: Dialect): Tag[] {
  const { samples, dtype, bits, photometric, planar, compressed } = storage;
  const shorts = (id: number, value: number, count = 1): Tag =>
    integerTag(id, 'uint16', Array<number>(count).fill(value), dialect);
  return [
    integerTag(TAG.height, 'uint32', [height], dialect),
    integerTag(TAG.width, 'uint32', [width], dialect),
    shorts(TAG.samplesPerPixel, samples),
    shorts(TAG.bitsPerSample, bits, samples),
    shorts(TAG.sampleFormat, SAMPLE_KINDS.indexOf(dtype.replace(/\d+/, '')), samples),
    shorts(TAG.compression, compressed ? COMPRESSION.deflate : COMPRESSION.none),
    shorts(TAG.photometric, photometric),
    shorts(TAG.planarConfiguration, planar ? 2 : 1),
  ];
}

/** All that a page says besides how it is stored. */
function describingTags(target: Target<Details>, layout: Details, page: number, bits: number, dialect: Dialect): Tag[] {
  const { shape, nodata, raster, appearance, details, note } = target;
  const { samples, pages, photometric } = layout;
  let kept: readonly Tag[] = keptTags(target, layout, page, bits, dialect);
  // The further pages of a stack that is written as it was read have tags of their own.
  if (raster && (!page || layout !== details))
    kept = withRaster(kept, pages > 1 && samples === 1 ? bandOf(raster, page) : raster, samples, dialect, note);
  const tags = [...kept, ...(appearance && !details ? appearanceTags(appearance, samples, dialect) : [])];
  if (nodata !== undefined) tags.push(textTag(TAG.nodata, formatNodata(nodata)));
  if (samples > 1 && photometric <= PHOTOMETRIC.blackIsZero)
    tags.push(integerTag(TAG.extraSamples, 'uint16', Array<number>(samples - 1).fill(0), dialect));
  const leading = shape.slice(2, samples > 1 ? -1 : undefined);
  if (!page && leading.length > 1 && !kept.some(({ id }) => id === TAG.description)) {
    const described = [...leading, shape[0], shape[1], ...(samples > 1 ? [samples] : [])];
    tags.push(textTag(TAG.description, `{"shape": [${described.join(', ')}]}`));
  }
  return tags;
}

/** As GDAL writes it, with 0 for a gap. */
function maskImage(present: Uint8Array, shape: readonly number[], dialect: Dialect): Image {
  const storage = {
    samples: 1,
    dtype: 'uint8',
    bits: 1,
    photometric: PHOTOMETRIC.mask,
    planar: false,
    compressed: true,
  } as const;
  return {
    ...cut(packBits(present, 1, shape[1]), 1, shape[0], true),
    tags: [integerTag(TAG.subfileType, 'uint32', [SUBFILE.mask], dialect), ...storageTags(shape, storage, dialect)],
  };
}

/** The strips of all images come first and in one run, as ImageJ expects of a stack, and then the directories. */
function assemble(images: readonly Image[], dialect: Dialect): Chunks {
  const sizes = images.map(({ strips }) => strips.map(totalLength));
  let end = headerLength(dialect);
  const offsets = sizes.map((own) => own.map((size) => (end += size) - size));
  const padding = new Uint8Array(end % 2);
  const header = writeHeader((end += padding.length), dialect);
  const directories = images.map(({ rowsPerStrip, tags }, i) => {
    const word = dialect.big ? 'uint64' : 'uint32';
    const stripTags = [
      integerTag(TAG.rowsPerStrip, 'uint32', [rowsPerStrip], dialect),
      integerTag(TAG.stripOffsets, word, offsets[i], dialect),
      integerTag(TAG.stripByteCounts, word, sizes[i], dialect),
    ];
    const directory = writeDirectory(withoutRepeats([...stripTags, ...tags]), end, i === images.length - 1, dialect);
    end += directory.length;
    return directory;
  });
  return [...header, ...images.flatMap(({ strips }) => strips.flat()), padding, ...directories];
}

export function write(stored: Tensor<NumericArray>, target: Target<Details>, exact: Tensor<NumericArray>): Chunks {
  const { shape, dtype, nodata } = target;
  const layout = layoutOf(target);
  const { pages, samples, planar, compressed, alpha } = layout;
  if (samples > 0xffff) throw unsupported(`A TIFF page has at most 65535 bands, not ${samples}.`);
  const [height, width] = shape;
  const isPalette = layout.photometric === PHOTOMETRIC.palette;
  // The depth says which value is white. A palette does not need it, and more programs read whole bytes.
  const isPacked = ceiling(target) !== undefined && !isPalette;
  const bits = isPacked ? layout.bits : 8 * traits[dtype].size;

  const data = alpha ? withAlpha(stored.data, exact.data, alpha, target.details?.opacity) : stored.data;
  const ordered = transpose({ data, shape: [height * width, pages, samples] }, planar ? [1, 2, 0] : [1, 0, 2]).data;
  const planes = planar ? samples : 1;
  const bytes = isPacked
    ? packBits(numbersOf(ordered), bits, (width * samples) / planes)
    : encodeEntries(ordered, dtype, layout.dialect.littleEndian);
  const dialect = { ...layout.dialect, big: layout.dialect.big || bytes.length > MAX_CLASSIC_SIZE };

  const storage = (page: number): Tag[] => {
    const tags = page && layout === target.details ? layout.tags.at(page) : undefined;
    const own = tags ? photometricOf(new Directory(tags, dialect.littleEndian), layout) : layout.photometric;
    const photometric = own === PHOTOMETRIC.palette && dtype !== layout.dtype ? PHOTOMETRIC.blackIsZero : own;
    return storageTags(shape, { ...layout, dtype, bits, photometric }, dialect);
  };
  const pageSize = bytes.length / pages;
  const images = Array.from({ length: pages }, (_, page): Image => ({
    ...cut(bytes.subarray(page * pageSize, (page + 1) * pageSize), planes, height, compressed),
    tags: [...storage(page), ...describingTags(target, layout, page, bits, dialect)],
  }));
  const needsMask = nodata === undefined && !alpha && hasNaN(exact.data) && marksGaps(exact.data, target);
  const present = needsMask ? wholePixels(exact.data, samples) : undefined;
  return assemble(present ? [...images, maskImage(present, shape, dialect)] : images, dialect);
}

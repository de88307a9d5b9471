import { entryCount, type NumericArray } from '../../../base/tensor.js';
import type { Axis, DataType } from '../../dataset.js';
import type { Contents, ReadSettings } from '../../format.js';
import { colourOfGaps } from '../../support/band-items.js';
import { traits } from '../../support/dtypes.js';
import { sameShape, transpose } from '../../support/layout.js';
import { joinMasks, maskOfColour, maskOfZeros, spread, type Mask } from '../../support/masks.js';
import { parseNodata } from '../../support/nodata.js';
import type { Translucent } from '../../support/opacity.js';
import { pictureAxes, RGB } from '../../support/pictures.js';
import { claimedSize, malformed, truncated, unsupported } from '../../support/refusals.js';
import { readDirectories, type Dialect, type Directory, type Tag } from './directory.js';
import { alphaOf, gapsByValue, type Alpha } from './gaps.js';
import { readItems } from './gdal.js';
import { appearanceOf, noteOfMeaning, photometricOf, rasterOf } from './meaning.js';
import { kindOf, leastPackedSize, pageOf, readPage, type Page } from './page.js';
import { stackOf } from './stack.js';
import { COMPRESSION, PHOTOMETRIC, SUBFILE, TAG } from './tags.js';

/** `findDamage` adds the opacity, as the alpha channel itself has gaps where the colours do. */
export interface Details extends Translucent {
  dialect: Dialect;
  /** Of each page that has a directory. */
  tags: (readonly Tag[])[];
  pages: number;
  samples: number;
  dtype: DataType;
  bits: number;
  photometric: number;
  planar: boolean;
  compressed: boolean;
  alpha?: Alpha;
  /** Whether a mask page, or one colour, marked its gaps. */
  masked?: boolean;
}

function roleOf(directory: Directory): number {
  return directory.integer(TAG.subfileType, 0) & (SUBFILE.reduced | SUBFILE.mask);
}

/** Height x width x pages x samples. */
function readPages(bytes: Uint8Array, pages: readonly Page[], absent: number, maxBytes: number): NumericArray {
  const [{ height, width, samples, dtype }] = pages;
  const { size, array } = traits[dtype];
  const length = claimedSize([height, width, pages.length, samples], size, maxBytes) / size;
  const least = pages.reduce((total, page) => total + leastPackedSize(page), 0);
  if (least > bytes.length) throw truncated(`the image of ${height} x ${width}`, least, bytes.length);
  // A tile may be larger than the page.
  for (const page of pages) claimedSize([page.blockHeight, page.blockWidth, samples / page.planes], size, maxBytes);
  const first = readPage(bytes, pages[0], absent);
  if (pages.length === 1) return first;
  const data = new array(length);
  pages.forEach((page, i) => data.set((i ? readPage(bytes, page, absent) : first) as never, i * first.length));
  return transpose({ data, shape: [pages.length, height * width, samples] }, [1, 0, 2]).data;
}

/** The mask page of each image that has one: the first before the next image. */
function maskPages(directories: readonly Directory[]): Map<Directory, Directory> {
  const masks = new Map<Directory, Directory>();
  let image: Directory | undefined;
  for (const directory of directories) {
    if (!roleOf(directory)) image = directory;
    else if (roleOf(directory) === SUBFILE.mask && image && !masks.has(image)) masks.set(image, directory);
  }
  return masks;
}

/** Over the whole of `shape`, from each page's mask, which has one sample for all or one for each. */
async function readMasks(
  bytes: Uint8Array,
  directories: readonly (Directory | undefined)[],
  { height, width, samples }: Page,
  shape: number[],
  maxBytes: number,
): Promise<Mask | undefined> {
  const full = [height, width, samples];
  let data: Uint8Array | undefined;
  for (const [i, directory] of directories.entries()) {
    const page = directory && (await pageOf(directory));
    if (!page || !sameShape([page.height, page.width], [height, width]) || ![1, samples].includes(page.samples))
      continue;
    const mask = maskOfZeros({ data: readPages(bytes, [page], 0, maxBytes), shape: [height, width, page.samples] });
    data ??= new Uint8Array(entryCount(shape)).fill(1);
    data.set(spread(mask, full).data, i * entryCount(full));
  }
  const pages = entryCount(shape) / entryCount(full);
  return data && { data: transpose({ data, shape: [pages, height * width, samples] }, [1, 0, 2]).data, shape };
}

function sampleAxis(photometric: number, samples: number, pages: number, labels?: string[]): Axis {
  if (photometric === PHOTOMETRIC.rgb && samples === 3) return { name: 'channel', labels: RGB };
  return { name: photometric === PHOTOMETRIC.rgb || pages > 1 ? 'channel' : 'band', ...(labels && { labels }) };
}

export async function read(bytes: Uint8Array, { maxBytes }: ReadSettings): Promise<Contents<Details>> {
  const { dialect, directories } = readDirectories(bytes);
  const images = directories.filter((directory) => !roleOf(directory));
  const main = images.at(0);
  if (!main && directories.length) throw unsupported('The pages are only previews or masks, as in a raw photograph.');
  if (!main) throw malformed('The file holds no image.');
  const kind = kindOf(main);
  const { height, width, samples, dtype, bits } = kind;
  const alike = images.filter((directory) => JSON.stringify(kindOf(directory)) === JSON.stringify(kind));
  const { pages, axes, notes } = stackOf(alike, await Promise.all(alike.map(pageOf)), bytes.length);
  if (alike.length < images.length)
    notes.unshift(`Left out ${images.length - alike.length} pages of another size or type than the first.`);
  if (main.count(TAG.subImages))
    notes.push('Left out the images that are nested in the pages, such as smaller copies.');

  const nodataText = main.text(TAG.nodata);
  const data = readPages(bytes, pages, parseNodata(nodataText, new traits[dtype].array(0)) ?? 0, maxBytes);
  const pixels = [height, width, ...axes.map(({ length }) => length)];
  const tensor = { data, shape: samples > 1 ? [...pixels, samples] : pixels };

  const masks = maskPages(directories);
  const pageMask = await readMasks(
    bytes,
    alike.map((image) => masks.get(image)),
    pages[0],
    tensor.shape,
    maxBytes,
  );
  const colour = colourOfGaps(readItems(main.text(TAG.gdalMetadata)), samples);
  const alpha = alphaOf(main, data, samples, bits);
  if (alpha?.visible.includes(0)) notes.push(`Band ${alpha.sample + 1} is alpha, and its transparent pixels are gaps.`);
  const byValue = gapsByValue(
    tensor,
    pages.map((_, i) => alike.at(i)?.text(TAG.nodata) ?? nodataText),
    samples,
    alpha,
  );

  const photometric = photometricOf(main, kind);
  if (alike.some((image) => photometricOf(image, kind) !== photometric))
    notes.push('The pages were stacked as stored, but differ in what their values mean, such as which is white.');
  const raster = rasterOf(main, samples);
  const labels = raster?.wavelengths?.centres.map(String) ?? raster?.bandNames;
  return {
    ...tensor,
    dtype,
    nodata: byValue.nodata,
    mask: joinMasks(
      pageMask,
      alpha && { data: alpha.visible, shape: pixels },
      colour && maskOfColour(tensor, colour),
      byValue.mask,
    ),
    axes: pictureAxes(
      ...axes.map(({ name }) => ({ name })),
      ...(samples > 1 ? [sampleAxis(photometric, samples, pages.length, labels)] : []),
    ),
    raster,
    appearance: appearanceOf(main, kind, alpha?.sample),
    notes: [...notes, ...noteOfMeaning(photometric)],
    details: {
      dialect,
      tags: alike.map(({ tags }) => tags),
      pages: pages.length,
      samples,
      dtype,
      bits,
      photometric,
      planar: pages[0].planes > 1,
      compressed: main.integer(TAG.compression, 1) !== COMPRESSION.none,
      alpha,
      masked: (pageMask ?? colour) !== undefined,
    },
  };
}

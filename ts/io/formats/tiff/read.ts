import { entryCount, type Tensor } from '../../../base/tensor.js';
import type { Axis, DataType } from '../../dataset.js';
import type { Contents, ReadSettings } from '../../format.js';
import { traits } from '../../support/dtypes.js';
import { sameShape, transpose } from '../../support/layout.js';
import { parseNodata } from '../../support/nodata.js';
import { pictureAxes, RGB } from '../../support/pictures.js';
import { claimedSize, malformed, truncated } from '../../support/refusals.js';
import { numbersOf } from '../../support/values.js';
import { readDirectories, type Dialect, type Directory, type Tag } from './directory.js';
import { kindOf, leastPackedSize, pageOf, readPage, type Page } from './page.js';
import { COMPRESSION, PHOTOMETRIC, SUBFILE, TAG } from './tags.js';

export interface Details {
  dialect: Dialect;
  /** Of each page that has a directory. */
  tags: (readonly Tag[])[];
  pages: number;
  samples: number;
  dtype: DataType;
  photometric: number;
  planar: boolean;
  compressed: boolean;
}

/** The axes that the pages run through, from the slowest, as ImageJ or tifffile describe them in the first page. */
function describedAxes(description: string, { height, width, samples }: Page): { name: string; length: number }[] {
  if (description.startsWith('ImageJ=')) {
    const count = (key: string): number => Number(new RegExp(`^${key}=(\\d+)`, 'm').exec(description)?.[1] ?? 1);
    const axes = [
      { name: 'frame', length: count('frames') },
      { name: count('frames') > 1 ? 'z' : 'frame', length: count('slices') },
      { name: 'channel', length: count('channels') },
    ].filter(({ length }) => length > 1);
    return axes.length ? axes : [{ name: 'frame', length: count('images') }];
  }
  const shape = /^\{"shape": \[([\d, ]{1,200})\]/.exec(description)?.[1].split(',').map(Number) ?? [];
  const page = samples > 1 ? [height, width, samples] : [height, width];
  const leading = sameShape(shape.slice(-page.length), page) ? shape.slice(0, -page.length) : [];
  return leading.filter((length) => length > 1).map((length, i) => ({ name: i ? `axis ${i + 2}` : 'frame', length }));
}

/** ImageJ gives a stack of more than 4 GB a single directory, and lays the other pages after the first. */
function impliedPages(first: Page, count: number, fileSize: number): Page[] {
  const size = leastPackedSize(first);
  if (first.offsets[0] + count * size > fileSize)
    throw truncated(`a stack of ${count} pages`, count * size, fileSize - first.offsets[0]);
  return Array.from({ length: count }, (_, i) => ({
    ...first,
    offsets: Array.from(first.offsets, (offset) => offset + i * size),
  }));
}

/** Height x width x pages x samples. */
function readPages(bytes: Uint8Array, pages: readonly Page[], absent: number, maxBytes: number): Contents['data'] {
  const [{ height, width, samples, dtype }] = pages;
  const { size, array } = traits[dtype];
  const length = claimedSize([height, width, pages.length, samples], size, maxBytes) / size;
  const least = pages.reduce((total, page) => total + leastPackedSize(page), 0);
  if (least > bytes.length) throw truncated(`the image of ${height} x ${width}`, least, bytes.length);
  if (pages.length === 1) return readPage(bytes, pages[0], absent);
  const data = new array(length);
  pages.forEach((page, i) => data.set(readPage(bytes, page, absent) as never, (i * length) / pages.length));
  return transpose({ data, shape: [pages.length, height * width, samples] }, [1, 0, 2]).data;
}

/** GDAL may mark gaps in a page of its own. */
function readMaskPage(
  bytes: Uint8Array,
  directory: Directory | undefined,
  image: Page,
  maxBytes: number,
): Tensor<Uint8Array> | undefined {
  const page = directory && pageOf(directory);
  if (!page || !sameShape([page.height, page.width, page.samples], [image.height, image.width, 1])) return undefined;
  const values = numbersOf(readPages(bytes, [page], 0, maxBytes));
  return {
    data: new Uint8Array(values.length).map((_, i) => Number(values[i] !== 0)),
    shape: [page.height, page.width],
  };
}

export function read(bytes: Uint8Array, { maxBytes }: ReadSettings): Contents<Details> {
  const { dialect, directories } = readDirectories(bytes);
  const role = (directory: Directory): number =>
    directory.integer(TAG.subfileType, 0) & (SUBFILE.reduced | SUBFILE.mask);
  const images = directories.filter((directory) => !role(directory));
  const main = images.at(0);
  if (!main) throw malformed('The file holds no image.');
  const first = pageOf(main);
  const { height, width, samples, dtype } = first;
  const alike = images.filter((directory) => JSON.stringify(kindOf(directory)) === JSON.stringify(kindOf(main)));
  const notes =
    alike.length < images.length
      ? [`Left out ${images.length - alike.length} pages of another size or type than the first.`]
      : [];

  let pages = alike.map(pageOf);
  let pageAxes = describedAxes(main.text(TAG.description) ?? '', first);
  const described = entryCount(pageAxes.map(({ length }) => length));
  const compressed = main.integer(TAG.compression, 1) !== COMPRESSION.none;
  if (pages.length === 1 && described > 1 && !compressed) pages = impliedPages(first, described, bytes.length);
  if (pages.length < described) notes.push(`The file describes ${described} pages, but holds ${pages.length}.`);
  if (pages.length !== described || described === 1)
    pageAxes = pages.length > 1 ? [{ name: 'frame', length: pages.length }] : [];

  const nodata = main.text(TAG.nodata);
  const data = readPages(bytes, pages, parseNodata(nodata, new traits[dtype].array(0)) ?? 0, maxBytes);
  const photometric = main.integer(TAG.photometric, PHOTOMETRIC.blackIsZero);
  if (photometric === PHOTOMETRIC.palette) notes.push('The values are indices into a colour map.');
  const isRgb = photometric === PHOTOMETRIC.rgb;
  const sampleAxis: Axis =
    isRgb && samples === 3
      ? { name: 'channel', labels: RGB }
      : { name: isRgb || pages.length > 1 ? 'channel' : 'band' };
  return {
    data,
    shape: [height, width, ...pageAxes.map(({ length }) => length), ...(samples > 1 ? [samples] : [])],
    dtype,
    nodata: parseNodata(nodata, data),
    mask:
      pages.length > 1
        ? undefined
        : readMaskPage(
            bytes,
            directories.find((directory) => role(directory) === SUBFILE.mask),
            first,
            maxBytes,
          ),
    axes: pictureAxes(...pageAxes.map(({ name }) => ({ name })), ...(samples > 1 ? [sampleAxis] : [])),
    notes,
    details: {
      dialect,
      tags: alike.map(({ tags }) => tags),
      pages: pages.length,
      samples,
      dtype,
      photometric,
      planar: first.planes > 1,
      compressed,
    },
  };
}

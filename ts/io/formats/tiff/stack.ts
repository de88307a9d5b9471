import { entryCount } from '../../../base/tensor.js';
import { viewOf } from '../../support/bytes.js';
import { sameShape } from '../../support/layout.js';
import { truncated, unsupported } from '../../support/refusals.js';
import { closedElements } from '../../support/xml.js';
import type { Directory } from './directory.js';
import { blockCount, leastPackedSize, type Page } from './page.js';
import { COMPRESSION, TAG } from './tags.js';

// How the pages of a file make a stack. Some programs give it one directory, and say elsewhere how many planes follow.

export interface PageAxis {
  name: string;
  length: number;
}

const NIH_SLICE_COUNT = 260;

/** The axes that the pages run through, from the slowest, as ImageJ or tifffile describe them in the first page. */
function describedAxes(description: string, { height, width, samples }: Page): PageAxis[] {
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

/** The number of planes in a private tag of MetaMorph, NIH Image or IPLab, or 0. */
function privateCount(directory: Directory): number {
  const nih = directory.bytes(TAG.nihHeader);
  if (nih && nih.length >= NIH_SLICE_COUNT + 2) return viewOf(nih).getInt16(NIH_SLICE_COUNT);
  if (directory.count(TAG.ipLabPlanes) === 1) return directory.numbers(TAG.ipLabPlanes)?.[0] ?? 0;
  return directory.count(TAG.metaMorphPlanes);
}

/** Pages without a directory, each laid out like the first and right after the one before. */
function impliedPages(first: Page, count: number, fileSize: number): Page[] {
  const size = leastPackedSize(first);
  if (first.offsets[0] + count * size > fileSize)
    throw truncated(`a stack of ${count} pages`, count * size, fileSize - first.offsets[0]);
  return Array.from({ length: count }, (_, i) => ({
    ...first,
    offsets: Array.from(first.offsets, (offset) => offset + i * size),
  }));
}

/** In SGI's extension, which tifffile writes too, a directory lists the blocks of a whole volume. */
function slicesOf(page: Page, directory: Directory): Page[] {
  const depth = directory.integer(TAG.depth, 1);
  if (depth <= 1) return [page];
  if (directory.integer(TAG.tileDepth, 1) > 1)
    throw unsupported('A volume in three-dimensional tiles cannot be read. Save it with a page for each slice.');
  const perPlane = blockCount(page) / page.planes;
  const listed = Math.min(page.offsets.length, page.byteCounts.length);
  if (listed < depth * blockCount(page))
    throw truncated(`the list of ${depth} slices`, depth * blockCount(page), listed);
  const share = (list: ArrayLike<number>, slice: number): number[] =>
    Array.from(
      { length: blockCount(page) },
      (_, i) => list[(Math.floor(i / perPlane) * depth + slice) * perPlane + (i % perPlane)],
    );
  return Array.from({ length: depth }, (_, slice) => ({
    ...page,
    offsets: share(page.offsets, slice),
    byteCounts: share(page.byteCounts, slice),
  }));
}

/** What an OME-TIFF's description says that one axis of pages does not show. */
function omeNotes(description: string, pages: number, samples: number): string[] {
  const images = description.includes('<OME')
    ? closedElements(description).filter(({ name }) => name === 'Pixels')
    : [];
  const sizes = images.map(({ attributes }) => ['SizeZ', 'SizeC', 'SizeT'].map((key) => Number(attributes[key] ?? 1)));
  const planes = sizes.reduce((total, lengths) => total + entryCount(lengths), 0) / samples;
  if (planes > pages) return [`The file describes ${planes} planes, but only ${pages} were read from it.`];
  return images.length > 1 ? [`The ${images.length} images of this OME-TIFF were read as one stack.`] : [];
}

/** Every plane of some directories of one kind, and the axes that they run through. */
export function stackOf(
  directories: readonly Directory[],
  ownPages: readonly Page[],
  fileSize: number,
): { pages: Page[]; axes: PageAxis[]; notes: string[] } {
  const [[main], [first]] = [directories, ownPages];
  const description = main.text(TAG.description) ?? '';
  const axes = describedAxes(description, first);
  const described = entryCount(axes.map(({ length }) => length));
  const announced = Math.max(described, privateCount(main));
  let pages = ownPages.flatMap((page, i) => slicesOf(page, directories[i]));
  if (pages.length === 1 && announced > 1) {
    if (main.integer(TAG.compression, 1) === COMPRESSION.none) pages = impliedPages(first, announced, fileSize);
    // A description outlives the stack when one page is saved by itself. A private tag does not.
    else if (announced > described)
      throw unsupported(`This stack of ${announced} planes is compressed and has one directory. Save it uncompressed.`);
  }
  const notes =
    pages.length < announced
      ? [`The file describes ${announced} pages, but holds ${pages.length}.`]
      : omeNotes(description, pages.length, first.samples);
  if (pages.length === 1) return { pages, axes: [], notes };
  return { pages, axes: pages.length === described ? axes : [{ name: 'frame', length: pages.length }], notes };
}

import { toOrientation, toResolution, type Appearance } from './appearance.js';
import { decodeLatin1, encodeLatin1, viewOf } from './bytes.js';

// An Exif block is laid out as a TIFF file: a directory for the picture, then one for its thumbnail. Makers' notes
// point at places in the block, so nothing in it may move. A damaged block is no reason to refuse the picture.

const [ORIENTATION, X_RESOLUTION, Y_RESOLUTION, RESOLUTION_UNIT] = [274, 282, 283, 296];
/** The tags of a thumbnail's offset and length, as JPEG and as strips. */
const THUMBNAIL_TAGS = [
  [513, 514],
  [273, 279],
];
const [SHORT, RATIONAL, ENTRY_SIZE] = [3, 5, 12];

/** By TIFF's code for the unit of resolution: none, an inch or a centimetre. */
export const UNITS_PER_INCH: readonly number[] = [0, 0, 1, 2.54];

interface Directory {
  /** The values of a tag of whole numbers or fractions. */
  numbers(id: number): number[];
  /** Where the offset of the next directory is. */
  link: number;
}

/** The directory whose offset is at `pointer`, if it lies within the block. */
function directoryAt(block: Uint8Array, pointer: number): Directory | undefined {
  if (block.length < 8 || !/^(II\*\0|MM\0\*)/.test(decodeLatin1(block.subarray(0, 4)))) return undefined;
  const [view, littleEndian] = [viewOf(block), block[0] === 0x49];
  const short = (at: number): number => (at + 2 <= block.length ? view.getUint16(at, littleEndian) : 0);
  const long = (at: number): number => (at + 4 <= block.length ? view.getUint32(at, littleEndian) : 0);
  const start = long(pointer);
  const link = start + 2 + ENTRY_SIZE * short(start);
  if (!start || link > block.length) return undefined;
  const entries = Array.from({ length: short(start) }, (_, i) => start + 2 + ENTRY_SIZE * i);
  const numbers = (id: number): number[] => {
    const entry = entries.find((at) => short(at) === id);
    if (entry === undefined) return [];
    const [type, count] = [short(entry + 2), Math.min(long(entry + 4), 1024)];
    const size = type === SHORT ? 2 : type === RATIONAL ? 8 : 4;
    const first = size * count > 4 ? long(entry + 8) : entry + 8;
    const read = type === SHORT ? short : type === RATIONAL ? (at: number) => long(at) / long(at + 4) : long;
    return Array.from({ length: count }, (_, i) => read(first + i * size));
  };
  return { numbers, link };
}

export function readExif(block: Uint8Array | undefined): Pick<Appearance, 'orientation' | 'resolution'> {
  const directory = block && directoryAt(block, 4);
  const first = (id: number): number | undefined => directory?.numbers(id).at(0);
  return {
    orientation: toOrientation(first(ORIENTATION)),
    resolution: toResolution(first(X_RESOLUTION), first(Y_RESOLUTION), UNITS_PER_INCH.at(first(RESOLUTION_UNIT) ?? 2)),
  };
}

/** A block that gives an orientation and nothing else. */
export function exifOf(orientation: number): Uint8Array {
  return encodeLatin1(
    `MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0${String.fromCharCode(orientation)}${'\0'.repeat(6)}`,
  );
}

/** A copy without the small pictures that would show what has since been replaced. Nothing if it cannot be parsed. */
export function exifWithoutPreviews(block: Uint8Array): Uint8Array | undefined {
  const main = directoryAt(block, 4);
  if (!main) return undefined;
  const copy = block.slice().fill(0, main.link, main.link + 4);
  const thumbnail = directoryAt(block, main.link);
  for (const [offsets, lengths] of THUMBNAIL_TAGS.map((ids) => ids.map((id) => thumbnail?.numbers(id) ?? []))) {
    offsets.forEach((offset, i) => offset > main.link && copy.fill(0, offset, offset + (lengths.at(i) ?? 0)));
  }
  // Makers' notes hold further previews, in places that only their makers know.
  for (const { index, 0: preview } of decodeLatin1(copy).matchAll(/\xff\xd8\xff[\xc0-\xfe][^]*?(\xff\xd9|$)/g)) {
    copy.fill(0, index, index + preview.length);
  }
  return copy;
}

const XMP_PREVIEWS = '(?:x[ma]p:Thumbnails|GImage:Data|GDepth:Data|xmpNote:HasExtendedXMP)';
const XMP_PREVIEW = new RegExp(`<(${XMP_PREVIEWS})>[^]*?(?:</\\1>|$)|${XMP_PREVIEWS}=(?:"[^"]*"|'[^']*')`, 'g');

/** A copy of the same length, with spaces where an XMP packet held pictures. */
export function xmpWithoutPreviews(packet: Uint8Array): Uint8Array {
  return encodeLatin1(decodeLatin1(packet).replace(XMP_PREVIEW, (preview) => ' '.repeat(preview.length)));
}

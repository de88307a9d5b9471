import type { Target } from '../../format.js';
import { profileFor, type Appearance } from '../../support/appearance.js';
import { itemsFromBands } from '../../support/band-items.js';
import { decodeLatin1 } from '../../support/bytes.js';
import { noteOfLostCrs } from '../../support/crs.js';
import { xmpWithoutPreviews } from '../../support/exif.js';
import type { Raster } from '../../support/raster.js';
import {
  bytesTag,
  Directory,
  fractionTag,
  integerTag,
  isPointer,
  textTag,
  type Dialect,
  type Tag,
} from './directory.js';
import { withBandItems, withoutBands, withoutStaleItems } from './gdal.js';
import { CRS_TAGS, crsTags, placeOf, TRANSFORM_TAGS, transformTags } from './geo.js';
import { bandsOf } from './meaning.js';
import type { Details } from './read.js';
import { TAG } from './tags.js';

// The tags of a page that do not describe its storage: those of the source that still hold, and those that say what
// another format or a sidecar said.

/** Tags that say how the input was stored, or give the range of its values. */
const STALE_TAGS: ReadonlySet<number> = new Set([
  ...[TAG.predictor, TAG.fillOrder, TAG.tileWidth, TAG.tileHeight, TAG.tileOffsets, TAG.tileByteCounts, TAG.nodata],
  ...[
    TAG.group3Options,
    TAG.group4Options,
    TAG.jpegTables,
    TAG.lercParameters,
    TAG.depth,
    TAG.tileDepth,
    TAG.subImages,
  ],
  ...[280, 281, 340, 341], // least and greatest sample values
  ...[288, 289, 326, 327, 328], // free space, faulty lines of a fax
  ...[512, 513, 514, 515, 517, 518, 519, 520, 521, 529, 530, 531, 532], // old JPEG, YCbCr
]);

/** Tags that point at other places in the input, count planes that had no directory, or hold copies of the picture. */
const RECORDS: Partial<Record<number, string>> = {
  33628: 'MetaMorph',
  [TAG.metaMorphPlanes]: 'MetaMorph',
  33630: 'MetaMorph',
  33631: 'MetaMorph',
  [TAG.ipLabPlanes]: 'IPLab',
  34377: 'Photoshop',
  34412: 'LSM',
  34665: 'Exif',
  34853: 'GPS',
  37724: 'Photoshop',
  40965: 'Exif',
  [TAG.nihHeader]: 'NIH Image',
};

/** Tags that hold only for the input's type. */
const TYPED_TAGS: readonly number[] = [TAG.colourMap, TAG.transferFunction];

/** Those of a source's tags that hold for its samples in any other arrangement of pages, or of bands too. */
export function tagsForOtherLayout(tags: readonly Tag[], sameSamples: boolean): Tag[] {
  const ofSamples = [...TYPED_TAGS, TAG.extraSamples, TAG.profile];
  return tags
    .filter(({ id }) => id !== TAG.description && (sameSamples || !ofSamples.includes(id)))
    .map((tag) => (tag.id === TAG.gdalMetadata && !sameSamples ? editText(tag, withoutBands) : tag));
}

function editText({ id, value }: Tag, edit: (text: string) => string): Tag {
  return textTag(id, edit(decodeLatin1(value).split('\0', 1)[0]));
}

/** A colour map has an entry for every value that a sample could have. */
function paddedMap(tag: Tag, bits: number, dialect: Dialect): Tag {
  const map = new Directory([tag], dialect.littleEndian).numbers(tag.id) ?? [];
  const [old, entries] = [Math.floor(map.length / 3), 2 ** Math.min(bits, 16)];
  const entry = (i: number): number => (i % entries < old ? map[Math.floor(i / entries) * old + (i % entries)] : 0);
  return integerTag(
    tag.id,
    'uint16',
    Array.from({ length: 3 * entries }, (_, i) => entry(i)),
    dialect,
  );
}

/** The source's tags that still hold, for a page that is written with so many bits. */
export function keptTags(
  { dtype, note }: Target,
  layout: Details,
  page: number,
  bits: number,
  dialect: Dialect,
): Tag[] {
  const tags = layout.tags.at(page) ?? [];
  const records = [...new Set(tags.flatMap(({ id }) => RECORDS[id] ?? []))];
  if (records.length) note(`The records of ${records.join(', ')} are left out.`);
  const isTyped = ({ id, value }: Tag): boolean =>
    TYPED_TAGS.includes(id) || (id === TAG.description && decodeLatin1(value).includes('<OME'));
  return tags
    .filter((tag) => !STALE_TAGS.has(tag.id) && !RECORDS[tag.id] && !isPointer(tag))
    .filter((tag) => dtype === layout.dtype || !isTyped(tag))
    .map((tag) => {
      if (tag.id === TAG.gdalMetadata) return editText(tag, withoutStaleItems);
      if (tag.id === TAG.xmp) return { ...tag, value: xmpWithoutPreviews(tag.value) };
      return tag.id === TAG.colourMap && bits !== layout.bits ? paddedMap(tag, bits, dialect) : tag;
    });
}

/** The tags, changed where they do not already say what `raster` does. */
export function withRaster(
  tags: readonly Tag[],
  raster: Raster,
  samples: number,
  dialect: Dialect,
  note: Target['note'],
): readonly Tag[] {
  let directory = new Directory(tags, dialect.littleEndian);
  const replace = (ids: readonly number[], others: Tag[]): void => {
    directory = new Directory(
      [...directory.tags.filter(({ id }) => !ids.includes(id)), ...others],
      dialect.littleEndian,
    );
  };
  const differ = (first: unknown, second: unknown): boolean => JSON.stringify(first) !== JSON.stringify(second);
  const { crs, transform } = raster;
  if (crs && differ(crs, placeOf(directory).crs)) {
    replace(CRS_TAGS, crsTags(crs, dialect));
    if (!directory.count(TAG.geoKeys)) note(noteOfLostCrs(crs));
  }
  if (transform && differ(transform, placeOf(directory).transform))
    replace(TRANSFORM_TAGS, transformTags(transform, directory, dialect));
  const items = itemsFromBands(raster, samples);
  if (differ(items, itemsFromBands(bandsOf(directory, samples), samples))) {
    const text = withBandItems(directory.text(TAG.gdalMetadata), items);
    replace([TAG.gdalMetadata], [textTag(TAG.gdalMetadata, text)]);
  }
  return directory.tags;
}

/** For a picture from another format. */
export function appearanceTags(appearance: Appearance, samples: number, dialect: Dialect): Tag[] {
  const { orientation, resolution = [] } = appearance;
  const profile = profileFor(appearance, samples);
  return [
    ...(orientation ? [integerTag(TAG.orientation, 'uint16', [orientation], dialect)] : []),
    ...resolution.map((value, i) => fractionTag(i ? TAG.yResolution : TAG.xResolution, value, dialect)),
    ...(resolution.length ? [integerTag(TAG.resolutionUnit, 'uint16', [2], dialect)] : []),
    ...(profile ? [bytesTag(TAG.profile, profile)] : []),
  ];
}

/** The first tag of each id, as readers take it. Descriptions all stay, since OME and ImageJ each look for their own. */
export function withoutRepeats(tags: readonly Tag[]): Tag[] {
  const seen = new Set<number>();
  return tags.filter(({ id }) => id === TAG.description || (!seen.has(id) && seen.add(id)));
}

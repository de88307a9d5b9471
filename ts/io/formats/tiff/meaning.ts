import { toOrientation, toResolution, type Appearance } from '../../support/appearance.js';
import { bandsFromItems } from '../../support/band-items.js';
import { traits } from '../../support/dtypes.js';
import { UNITS_PER_INCH } from '../../support/exif.js';
import { mergeRasters, type Raster } from '../../support/raster.js';
import type { Directory } from './directory.js';
import { readItems } from './gdal.js';
import { placeOf } from './geo.js';
import type { PageKind } from './page.js';
import { PHOTOMETRIC, TAG } from './tags.js';

// What a page's tags say about its samples.

/** Whether tifffile saved it from an array, and so chose its tags by the type and shape alone. */
export function isSavedArray(directory: Directory): boolean {
  return directory.text(TAG.description)?.startsWith('{"shape"') ?? false;
}

/** What the samples mean once they are unpacked, which turns YCbCr into RGB. */
export function photometricOf(directory: Directory, { bits }: Pick<PageKind, 'bits'>): number {
  const photometric = directory.integer(TAG.photometric, PHOTOMETRIC.blackIsZero);
  // tifffile saves every boolean array as min-is-white, and its users mean True by 1, not black.
  if (photometric === PHOTOMETRIC.whiteIsZero && bits === 1 && isSavedArray(directory)) return PHOTOMETRIC.blackIsZero;
  return photometric === PHOTOMETRIC.ycbcr ? PHOTOMETRIC.rgb : photometric;
}

/** The tag has all the reds, then the greens, then the blues. Some programs fill only their low bytes. */
function paletteOf(directory: Directory): Uint8Array | undefined {
  const map = directory.numbers(TAG.colourMap);
  if (!map || map.length % 3) return undefined;
  const shift = map.some((value) => value > 255) ? 8 : 0;
  return new Uint8Array(map.length).map((_, i) => map[((i % 3) * map.length) / 3 + Math.floor(i / 3)] >> shift);
}

/** `alpha` is the sample that is opacity, if any is. */
export function appearanceOf(directory: Directory, kind: PageKind, alpha: number | undefined): Appearance {
  const { samples, bits, dtype } = kind;
  const photometric = photometricOf(directory, kind);
  const colours = samples - Number(alpha === samples - 1);
  const isPicture = colours === (photometric === PHOTOMETRIC.rgb ? 3 : 1);
  const first = (id: number): number | undefined => directory.numbers(id)?.[0];
  const unitsPerInch = UNITS_PER_INCH.at(first(TAG.resolutionUnit) ?? 2);
  return {
    bits: bits < 8 * traits[dtype].size ? bits : undefined,
    whiteIsZero: photometric === PHOTOMETRIC.whiteIsZero,
    palette: photometric === PHOTOMETRIC.palette && isPicture ? paletteOf(directory) : undefined,
    alpha: isPicture && colours < samples,
    orientation: toOrientation(first(TAG.orientation)),
    resolution: toResolution(first(TAG.xResolution), first(TAG.yResolution), unitsPerInch),
    profile: directory.bytes(TAG.profile)?.slice(),
  };
}

export function bandsOf(directory: Directory, samples: number): Raster {
  return bandsFromItems(readItems(directory.text(TAG.gdalMetadata)), samples);
}

export function rasterOf(directory: Directory, samples: number): Raster | undefined {
  return mergeRasters(placeOf(directory), bandsOf(directory, samples));
}

/** For samples that are not plain brightness. */
export function noteOfMeaning(photometric: number): string[] {
  if (photometric === PHOTOMETRIC.whiteIsZero) return ['The values are as stored, with 0 for white.'];
  if (photometric === PHOTOMETRIC.palette)
    return ['The values are indices into a colour map. To fill in colours, convert the file to PNG first.'];
  return photometric >= PHOTOMETRIC.inks ? ['The bands are as stored: inks, Lab or the like, and not RGB.'] : [];
}

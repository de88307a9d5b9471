import { profileFor, toResolution, type Appearance } from '../../support/appearance.js';
import { concatenate, encodeLatin1, viewOf } from '../../support/bytes.js';
import { exifOf, exifWithoutPreviews, readExif, UNITS_PER_INCH, xmpWithoutPreviews } from '../../support/exif.js';
import { MARKER, MAX_CONTENT, payload, payloads, type Segment } from './segments.js';

const [JFIF, EXIF, PROFILE] = ['JFIF\0', 'Exif\0\0', 'ICC_PROFILE\0'];
const XMP = 'http://ns.adobe.com/xap/1.0/\0';

/** In JFIF, the unit and the two densities follow the version. */
const [DENSITY_START, DENSITY_END] = [2, 7];

function named(marker: number, name: string, ...parts: Uint8Array[]): Segment {
  return { marker, content: concatenate([encodeLatin1(name), ...parts]) };
}

/** JFIF's unit and densities. Without a unit, they give the shape of a pixel. */
function densityIn(segments: readonly Segment[]): Uint8Array | undefined {
  const jfif = payloads(segments, MARKER.jfif, JFIF).at(0);
  return jfif && jfif.length >= DENSITY_END ? jfif.slice(DENSITY_START, DENSITY_END) : undefined;
}

/** Without a thumbnail. */
function jfifSegment(density: Uint8Array): Segment {
  return named(MARKER.jfif, JFIF, Uint8Array.of(1, 1), density, Uint8Array.of(0, 0));
}

function densityOf(resolution: Appearance['resolution']): Uint8Array {
  const [across, down] = (resolution ?? [1, 1]).map((value) => Math.min(Math.max(Math.round(value), 1), 0xffff));
  return Uint8Array.of(resolution ? 1 : 0, across >> 8, across, down >> 8, down);
}

export function appearanceOf(segments: readonly Segment[]): Appearance {
  const exif = readExif(payloads(segments, MARKER.exif, EXIF).at(0));
  const density = viewOf(densityIn(segments) ?? densityOf(undefined));
  // Each piece of a profile starts with its number and their count.
  const pieces = payloads(segments, MARKER.profile, PROFILE).sort((a, b) => a[0] - b[0]);
  const unitsPerInch = UNITS_PER_INCH.at(density.getUint8(0) + 1);
  return {
    orientation: exif.orientation,
    resolution: toResolution(density.getUint16(1), density.getUint16(3), unitsPerInch) ?? exif.resolution,
    profile: pieces.length ? concatenate(pieces.map((piece) => piece.subarray(2))) : undefined,
  };
}

/** Copies of what a new version of the picture should have too: JFIF, Exif, XMP, colour profile and comments. */
export function keptSegments(segments: readonly Segment[], hasThreeComponents: boolean): Segment[] {
  const kept = segments.flatMap((segment) => {
    const [exif, xmp] = [EXIF, XMP].map((name) => payload(segment, MARKER.exif, name));
    const bare = exif && exifWithoutPreviews(exif);
    if (bare) return [named(MARKER.exif, EXIF, bare)];
    if (xmp) return [named(MARKER.exif, XMP, xmpWithoutPreviews(xmp))];
    const isKept =
      segment.marker === MARKER.comment || (hasThreeComponents && payload(segment, MARKER.profile, PROFILE));
    return isKept ? [{ ...segment, content: segment.content.slice() }] : [];
  });
  return [jfifSegment(densityIn(segments) ?? densityOf(appearanceOf(segments).resolution)), ...kept];
}

/** Whether there are records beside Exif and XMP, such as a thermal camera's, which may hold other copies of the picture. */
export function hasOtherRecords(segments: readonly Segment[]): boolean {
  const isKnown = (segment: Segment): boolean => [EXIF, XMP].some((name) => payload(segment, MARKER.exif, name));
  return segments.some((segment) => segment.marker === MARKER.exif && !isKnown(segment));
}

/** For a picture from another format. */
export function segmentsFor(appearance: Appearance = {}): Segment[] {
  const { orientation, resolution } = appearance;
  const profile = profileFor(appearance, 3) ?? new Uint8Array();
  const room = MAX_CONTENT - PROFILE.length - 2;
  const count = Math.ceil(profile.length / room);
  return [
    jfifSegment(densityOf(resolution)),
    ...(orientation ? [named(MARKER.exif, EXIF, exifOf(orientation))] : []),
    ...Array.from({ length: count > 0xff ? 0 : count }, (_, i) =>
      named(MARKER.profile, PROFILE, Uint8Array.of(i + 1, count), profile.subarray(i * room, (i + 1) * room)),
    ),
  ];
}

import { concatenate, decodeLatin1, section, viewOf } from '../../support/bytes.js';
import { malformed } from '../../support/refusals.js';

export const MARKER = {
  huffmanTables: 0xc4,
  scan: 0xda,
  jfif: 0xe0,
  exif: 0xe1,
  profile: 0xe2,
  adobe: 0xee,
  comment: 0xfe,
} as const;

export const START_OF_IMAGE = Uint8Array.of(0xff, 0xd8);

/** What a segment's length can count, besides itself. */
export const MAX_CONTENT = 0xffff - 2;

export interface Segment {
  marker: number;
  content: Uint8Array;
}

/** The segments up to the header of the first scan, and all that follows that. */
export function readSegments(bytes: Uint8Array): { segments: Segment[]; rest: Uint8Array } {
  if (bytes[0] !== 0xff || bytes[1] !== 0xd8) throw malformed('This is not a JPEG image.');
  const segments: Segment[] = [];
  let start = START_OF_IMAGE.length;
  while (segments.at(-1)?.marker !== MARKER.scan) {
    const head = viewOf(section(bytes, start, 4, 'the header'));
    const [marker, length] = [head.getUint8(1), head.getUint16(2)];
    if (head.getUint8(0) !== 0xff || (marker !== 0xff && length < 2)) throw malformed('The header is damaged.');
    // Any marker may follow a run of 0xff.
    if (marker !== 0xff) segments.push({ marker, content: section(bytes, start + 4, length - 2, 'the header') });
    start += marker === 0xff ? 1 : 2 + length;
  }
  return { segments, rest: bytes.subarray(start) };
}

export function writeSegment({ marker, content }: Segment): Uint8Array {
  const length = content.length + 2;
  return concatenate([Uint8Array.of(0xff, marker, length >> 8, length), content]);
}

/** What follows the name of an application's segment, if it has that marker and name. */
export function payload(segment: Segment, marker: number, name: string): Uint8Array | undefined {
  const matches = segment.marker === marker && decodeLatin1(segment.content.subarray(0, name.length)) === name;
  return matches ? segment.content.subarray(name.length) : undefined;
}

export function payloads(segments: readonly Segment[], marker: number, name: string): Uint8Array[] {
  return segments.map((segment) => payload(segment, marker, name)).filter((content) => content !== undefined);
}

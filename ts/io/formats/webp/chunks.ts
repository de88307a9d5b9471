// The RIFF container of WebP (RFC 9649), for the size and the metadata, which the codec does not give or take.
import { concatenate, decodeLatin1, encodeLatin1, viewOf } from '../../support/bytes.js';
import { malformed, truncated } from '../../support/refusals.js';

export interface Chunk {
  type: string;
  content: Uint8Array;
}

/** The bit of each optional chunk in the header. */
const FLAGS: Partial<Record<string, number>> = { ICCP: 0x20, EXIF: 0x08, 'XMP ': 0x04 };
const HAS_ALPHA = 0x10;

export function readChunks(bytes: Uint8Array): Chunk[] {
  if (!/^RIFF[^]{4}WEBP/.test(decodeLatin1(bytes.subarray(0, 12)))) throw malformed('This is not a WebP image.');
  const view = viewOf(bytes);
  const end = 8 + view.getUint32(4, true);
  if (end > bytes.length) throw truncated('the image', end, bytes.length);
  const chunks: Chunk[] = [];
  for (let at = 12; at + 8 <= end;) {
    const length = view.getUint32(at + 4, true);
    if (at + 8 + length > end) throw truncated('a chunk', length, end - at - 8);
    chunks.push({ type: decodeLatin1(bytes.subarray(at, at + 4)), content: bytes.subarray(at + 8, at + 8 + length) });
    at += 8 + length + (length % 2);
  }
  return chunks;
}

/** Height and width, from the header of the lossy or lossless stream. */
export function sizeOf(chunks: readonly Chunk[]): [number, number] {
  const image = chunks.find(({ type }) => type === 'VP8 ' || type === 'VP8L');
  if (!image) throw malformed('The file holds no image.');
  const view = viewOf(image.content);
  if (image.type === 'VP8 ') return [view.getUint16(8, true) & 0x3fff, view.getUint16(6, true) & 0x3fff];
  const bits = view.getUint32(1, true);
  return [((bits >>> 14) & 0x3fff) + 1, (bits & 0x3fff) + 1];
}

function uint32(value: number): Uint8Array {
  return Uint8Array.of(value, value >>> 8, value >>> 16, value >>> 24);
}

/** A file of the extended kind, from a plain lossless one. The colour profile must come before the image. */
export function withMetadata(plain: Uint8Array, metadata: readonly Chunk[], hasAlpha: boolean): Uint8Array {
  if (metadata.length === 0) return plain;
  const image = readChunks(plain);
  const [height, width] = sizeOf(image);
  const flags = metadata.reduce((bits, { type }) => bits | (FLAGS[type] ?? 0), hasAlpha ? HAS_ALPHA : 0);
  const header = concatenate([uint32(flags), ...[width, height].map((length) => uint32(length - 1).subarray(0, 3))]);
  const isProfile = ({ type }: Chunk): boolean => type === 'ICCP';
  const chunks = [
    { type: 'VP8X', content: header },
    ...metadata.filter(isProfile),
    ...image,
    ...metadata.filter((chunk) => !isProfile(chunk)),
  ];
  const body = concatenate(
    chunks.flatMap(({ type, content }) => [
      encodeLatin1(type),
      uint32(content.length),
      content,
      new Uint8Array(content.length % 2),
    ]),
  );
  return concatenate([encodeLatin1('RIFF'), uint32(4 + body.length), encodeLatin1('WEBP'), body]);
}

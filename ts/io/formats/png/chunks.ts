import { concatenate, decodeLatin1, encodeLatin1, section, viewOf } from '../../support/bytes.js';
import { crc32 } from '../../support/checksums.js';
import { malformed, unsupported } from '../../support/refusals.js';

export interface Chunk {
  type: string;
  content: Uint8Array;
  /** With its length, type and checksum. */
  whole: Uint8Array;
}

export const SIGNATURE = /* @__PURE__ */ encodeLatin1('\x89PNG\r\n\x1a\n');

export function readChunks(bytes: Uint8Array): Chunk[] {
  if (decodeLatin1(bytes.subarray(1, 4)) !== 'PNG') throw malformed('This is not a PNG image.');
  const chunks: Chunk[] = [];
  for (let start = SIGNATURE.length; chunks.at(-1)?.type !== 'IEND';) {
    const length = viewOf(section(bytes, start, 12, 'the image')).getUint32(0);
    const whole = section(bytes, start, length + 12, 'the image');
    if (crc32(whole.subarray(4, -4)) !== viewOf(whole).getUint32(length + 8))
      throw malformed('The file is damaged: a checksum is wrong.');
    chunks.push({ type: decodeLatin1(whole.subarray(4, 8)), content: whole.subarray(8, -4), whole });
    start += whole.length;
  }
  if (chunks[0].type !== 'IHDR' || chunks.filter(({ type }) => type === 'IHDR').length > 1)
    throw malformed('The header is damaged.');
  if (chunks.some(({ type }) => type === 'acTL'))
    throw unsupported('This is an animated PNG. Convert it first: ffmpeg -i in.png -pix_fmt yuv444p video.y4m');
  return chunks;
}

export function writeChunk(type: string, ...parts: Uint8Array[]): Uint8Array {
  const whole = concatenate([new Uint8Array(4), encodeLatin1(type), ...parts, new Uint8Array(4)]);
  viewOf(whole).setUint32(0, whole.length - 12);
  viewOf(whole).setUint32(whole.length - 4, crc32(whole.subarray(4, -4)));
  return whole;
}

export function contentOf(chunks: readonly Chunk[], type: string): Uint8Array | undefined {
  return chunks.find((chunk) => chunk.type === type)?.content;
}

import { Gunzip, Gzip, Inflate, Zlib } from 'fflate';
import type { Chunks } from '../format.js';
import { viewOf } from './bytes.js';
import { adler32, crc32 } from './checksums.js';
import { malformed, truncated } from './refusals.js';

// fflate neither limits its output nor verifies checksums. Every reader unpacks through this file, which does both.

export const MAX_DEFLATE_RATIO = 1032;

/** Input is fed in steps, so that a bomb is stopped within 16 MB of its allowance. */
const STEP = 2 ** 14;

/** A block of at most 64 KB may have to arrive whole. After more than this without output, the stream has ended. */
const LONGEST_SILENCE = 2 ** 17;

/** The first `limit` bytes that a stream unpacks to, or all of them if there are fewer. */
export function inflateUpTo(packed: Uint8Array, wrapper: 'raw' | 'zlib' | 'gzip', limit: number): Uint8Array {
  if (wrapper === 'zlib') {
    if ((packed[0] & 0x0f) !== 8 || ((packed[0] << 8) | packed[1]) % 31)
      throw malformed('The compressed data is damaged.');
    packed = packed.subarray(2);
  }
  const output = new Uint8Array(Math.min(limit, packed.length * MAX_DEFLATE_RATIO));
  let [length, position, lastOutput] = [0, 0, 0];
  const stream = new (wrapper === 'gzip' ? Gunzip : Inflate)((chunk: Uint8Array) => {
    const part = chunk.subarray(0, output.length - length);
    output.set(part, length);
    length += part.length;
    if (part.length) lastOutput = position;
  });
  const step = Math.min(STEP, Math.max(limit, 1024));
  for (; position < packed.length && length < limit && position - lastOutput <= LONGEST_SILENCE; position += step) {
    stream.push(packed.subarray(position, position + step));
  }
  return output.subarray(0, length);
}

function wrongChecksum(what: string): Error {
  return malformed(`The file is damaged: the checksum of ${what} is wrong.`);
}

/** A whole zlib stream, which must unpack to between `least` and `most` bytes. */
export function unzlib(packed: Uint8Array, what: string, least: number, most = least): Uint8Array {
  const bytes = inflateUpTo(packed, 'zlib', most + 1);
  if (bytes.length < least) throw truncated(what, least, bytes.length);
  if (bytes.length > most) throw malformed(`The file is damaged: ${what} unpacks to more than its ${most} bytes.`);
  // The checksum ends the stream, but some writers pad it.
  const [checksum, view] = [adler32(bytes), viewOf(packed)];
  for (let position = packed.length - 4; position >= 0; position--)
    if (view.getUint32(position) === checksum) return bytes;
  throw wrongChecksum(what);
}

/** The first `size` bytes of a gzip file. The checksum is verified where it covers just those. */
export function gunzip(packed: Uint8Array, what: string, size: number): Uint8Array {
  const bytes = inflateUpTo(packed, 'gzip', size);
  if (bytes.length < size) throw truncated(what, size, bytes.length);
  const trailer = viewOf(packed.subarray(-8));
  if (trailer.getUint32(4, true) === size % 2 ** 32 && trailer.getUint32(0, true) !== crc32(bytes))
    throw wrongChecksum(what);
  return bytes;
}

/** A member of a ZIP archive. */
export function inflateMember(
  packed: Uint8Array,
  deflated: boolean,
  what: string,
  size: number,
  crc: number,
): Uint8Array {
  const bytes = deflated ? inflateUpTo(packed, 'raw', size) : packed;
  if (bytes.length < size) throw truncated(what, size, bytes.length);
  if (crc32(bytes) !== crc) throw wrongChecksum(what);
  return bytes;
}

/** Measured values have few long repeats: more effort gains little, and a hash table that fits the cache halves the time. */
export const DEFLATE_OPTIONS = { level: 1, mem: 4 } as const;

export function compress(chunks: Chunks, wrapper: 'zlib' | 'gzip'): Chunks {
  const output: Chunks = [];
  const collect = (chunk: Uint8Array): void => void output.push(chunk);
  // Without a time stamp, the same data gives the same file.
  const stream =
    wrapper === 'gzip' ? new Gzip({ ...DEFLATE_OPTIONS, mtime: 0 }, collect) : new Zlib(DEFLATE_OPTIONS, collect);
  chunks.forEach((chunk, i) => stream.push(chunk, i === chunks.length - 1));
  return output;
}

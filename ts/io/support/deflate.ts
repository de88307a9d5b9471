import { Gunzip, Gzip, Inflate, Zlib } from 'fflate';
import { unzlibNatively } from '../../platform/zlib/index.js';
import type { Chunks } from '../format.js';
import { viewOf } from './bytes.js';
import { adler32, crc32 } from './checksums.js';
import { decoding, malformed, truncated } from './refusals.js';

// fflate neither limits its output nor verifies checksums. Every reader unpacks through this file, which does both.

export const MAX_DEFLATE_RATIO = 1032;

/** Input is fed in steps, so that a bomb is stopped within 16 MB of its allowance. */
const STEP = 2 ** 14;

/** A block of at most 64 KB may have to arrive whole. After more than this without output, the stream has ended. */
const LONGEST_SILENCE = 2 ** 17;

/** Where a member of a gzip file starts, in the file and in what it unpacks to. */
interface Member {
  packed: number;
  unpacked: number;
}

/** fflate's code for a gzip header that is none. */
const INVALID_HEADER = 6;

function inflate(packed: Uint8Array, isGzip: boolean, limit: number): { bytes: Uint8Array; members: Member[] } {
  const output = new Uint8Array(Math.min(limit, packed.length * MAX_DEFLATE_RATIO));
  const members: Member[] = [{ packed: 0, unpacked: 0 }];
  let [length, total, position, lastOutput] = [0, 0, 0, 0];
  const stream = new (isGzip ? Gunzip : Inflate)((chunk: Uint8Array) => {
    const part = chunk.subarray(0, output.length - length);
    output.set(part, length);
    length += part.length;
    total += chunk.length;
    if (part.length) lastOutput = position;
  });
  if (stream instanceof Gunzip) stream.onmember = (offset) => members.push({ packed: offset, unpacked: total });
  const step = Math.min(STEP, Math.max(limit, 1024));
  decoding('the compressed data', () => {
    try {
      for (; position < packed.length && length < limit && position - lastOutput <= LONGEST_SILENCE; position += step) {
        stream.push(packed.subarray(position, position + step));
      }
    } catch (error) {
      // Tapes and some servers pad a file after its last member.
      if (!isGzip || !length || (error as { code?: unknown }).code !== INVALID_HEADER) throw error;
    }
  });
  return { bytes: output.subarray(0, length), members };
}

/** The first `limit` bytes that a stream unpacks to, or all of them if there are fewer. */
export function inflateUpTo(packed: Uint8Array, wrapper: 'raw' | 'zlib' | 'gzip', limit: number): Uint8Array {
  if (wrapper === 'zlib') {
    if ((packed[0] & 0x0f) !== 8 || ((packed[0] << 8) | packed[1]) % 31)
      throw malformed('The compressed data is damaged.');
    packed = packed.subarray(2);
  }
  return inflate(packed, wrapper === 'gzip', limit).bytes;
}

function wrongChecksum(what: string): Error {
  return malformed(`The file is damaged: the checksum of ${what} is wrong.`);
}

/** A whole zlib stream, which must unpack to between `least` and `most` bytes. */
export function unzlib(packed: Uint8Array, what: string, least: number, most = least): Uint8Array {
  const sound = unzlibNatively(packed, Math.min(most, packed.length * MAX_DEFLATE_RATIO));
  if (sound && sound.length >= least) return sound;
  const bytes = inflateUpTo(packed, 'zlib', most + 1);
  if (bytes.length < least) throw truncated(what, least, bytes.length);
  if (bytes.length > most) throw malformed(`The file is damaged: ${what} unpacks to more than its ${most} bytes.`);
  // The checksum ends the stream, but some writers pad it.
  const [checksum, view] = [adler32(bytes), viewOf(packed)];
  for (let position = packed.length - 4; position >= 0; position--)
    if (view.getUint32(position) === checksum) return bytes;
  throw wrongChecksum(what);
}

/** The checksum in the trailer of a gzip member, if that gives this size. Zeros may pad it. */
function checksumIn(member: Uint8Array, size: number): number | undefined {
  let end = member.length;
  while (end > 8 && !member[end - 1]) end--;
  const view = viewOf(member);
  // The size may end in zeros of its own.
  const last = [end, end + 1, end + 2, end + 3].find(
    (at) => at >= 8 && at <= member.length && view.getUint32(at - 4, true) === size % 2 ** 32,
  );
  return last && view.getUint32(last - 8, true);
}

/** The first `size` bytes of a gzip file. The checksum of each member that lies within them is verified. */
export function gunzip(packed: Uint8Array, what: string, size: number): Uint8Array {
  const { bytes, members } = inflate(packed, true, size);
  if (bytes.length < size) throw truncated(what, size, bytes.length);
  members.forEach((start, i) => {
    const end = members.at(i + 1) ?? { packed: packed.length, unpacked: bytes.length };
    const content = bytes.subarray(start.unpacked, end.unpacked);
    const checksum = checksumIn(packed.subarray(start.packed, end.packed), content.length);
    if (content.length && checksum !== undefined && checksum !== crc32(content)) throw wrongChecksum(what);
  });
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

import { Decompress } from 'fzstd';
import { section } from './bytes.js';
import { decoding, malformed } from './refusals.js';

// fzstd takes as much memory as a frame's header asks for, so each frame is checked here before it is handed over.

/** A block of 128 KB that repeats one byte takes four. */
export const MAX_ZSTD_RATIO = 2 ** 15;

const [MAGIC, SKIPPABLE] = [0xfd2fb528, 0x184d2a5];
const [RUN_BLOCK, SMALLEST_WINDOW_LOG] = [1, 10];
const WHAT = 'the Zstandard data';

function integerAt(bytes: Uint8Array, start: number, length: number): number {
  return section(bytes, start, length, WHAT).reduceRight((value, byte) => 256 * value + byte, 0);
}

function tooLong(limit: number): Error {
  return malformed(`The file is damaged: ${WHAT} unpacks to more than its ${limit} bytes.`);
}

/** A copy of the first frame, whose window is no larger than `limit` bytes of output need. */
function firstFrame(packed: Uint8Array, limit: number): Uint8Array {
  const flags = integerAt(packed, 4, 1);
  const hasWindow = !(flags & 0x20);
  const sizeStart = 5 + Number(hasWindow) + [0, 1, 2, 4][flags & 3];
  const sizeLength = [Number(!hasWindow), 2, 4, 8][flags >> 6];
  if (integerAt(packed, sizeStart, sizeLength) > limit) throw tooLong(limit);
  let end = sizeStart + sizeLength;
  for (let header = 0; !(header & 1);) {
    header = integerAt(packed, end, 3);
    end += 3 + (((header >> 1) & 3) === RUN_BLOCK ? 1 : header >> 3);
  }
  const frame = section(packed, 0, end + (flags & 4), WHAT).slice();
  const windowLog = Math.max(Math.ceil(Math.log2(limit)), SMALLEST_WINDOW_LOG);
  if (hasWindow) frame[5] = Math.min(frame[5], (windowLog - SMALLEST_WINDOW_LOG) << 3);
  return frame;
}

/** What Zstandard frames unpack to, which must be at most `limit` bytes. What follows the last frame is ignored. */
export function unzstd(packed: Uint8Array, limit: number): Uint8Array {
  const output = new Uint8Array(Math.min(limit, packed.length * MAX_ZSTD_RATIO));
  let length = 0;
  const collect = (block: Uint8Array): void => {
    if (length + block.length > output.length) throw tooLong(output.length);
    output.set(block, length);
    length += block.length;
  };
  for (let start = 0; start + 4 <= packed.length;) {
    const magic = integerAt(packed, start, 4);
    if (magic === MAGIC) {
      const frame = firstFrame(packed.subarray(start), output.length);
      decoding(WHAT, () => void new Decompress(collect).push(frame, true));
      start += frame.length;
    } else if (magic >>> 4 === SKIPPABLE) start += 8 + integerAt(packed, start + 4, 4);
    else if (start) break;
    else throw malformed(`The file is damaged: ${WHAT} does not start with a frame.`);
  }
  return output.subarray(0, length);
}

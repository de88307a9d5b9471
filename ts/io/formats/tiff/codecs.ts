import { MAX_DEFLATE_RATIO, unzlib } from '../../support/deflate.js';
import { malformed, truncated, unsupported } from '../../support/refusals.js';
import { COMPRESSION } from './tags.js';

export interface Codec {
  /** No stream unpacks to more than this many times its size. */
  ratio: number;
  /** At least `size` bytes, in memory of their own. A last strip may be padded up to `most`. */
  unpack: (packed: Uint8Array, size: number, most: number) => Uint8Array;
}

const WHAT = 'a strip or tile';

function complete(output: Uint8Array, length: number): Uint8Array {
  if (length < output.length) throw truncated(WHAT, output.length, length);
  return output;
}

function unpackRuns(packed: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  let length = 0;
  for (let i = 0; i < packed.length - 1 && length < size;) {
    const control = packed[i++];
    if (control < 128) {
      const literal = packed.subarray(i, i + Math.min(control + 1, size - length));
      output.set(literal, length);
      i += literal.length;
      length += literal.length;
    } else if (control > 128) {
      output.fill(packed[i++], length, (length += 257 - control));
    }
  }
  return complete(output, length);
}

const [CLEAR, END, FIRST_CODE, CODES] = [256, 257, 258, 4096];

/** A code stands for an earlier string and the byte after it, and both are already side by side in the output. */
function unpackLzw(packed: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  const [starts, lengths] = [new Uint32Array(CODES), new Uint16Array(CODES)];
  let [length, previous, next, width] = [0, -1, FIRST_CODE, 9];
  for (let bit = 0; bit + width <= 8 * packed.length && length < size;) {
    const at = Math.floor(bit / 8);
    const code =
      (((packed[at] << 16) | (packed[at + 1] << 8) | packed[at + 2]) >> (24 - width - (bit & 7))) & ((1 << width) - 1);
    bit += width;
    if (code === END) break;
    if (code === CLEAR) {
      [previous, next, width] = [-1, FIRST_CODE, 9];
      continue;
    }
    if (previous >= 0 && next < CODES) {
      starts[next] = previous;
      lengths[next++] = length - previous + 1;
      // TIFF widens its codes one entry early.
      if (next + 1 === 1 << width && width < 12) width++;
    }
    previous = length;
    if (code < CLEAR) output[length++] = code;
    else if (code >= next) throw malformed('The LZW data is damaged.');
    else
      for (let from = starts[code], end = Math.min(length + lengths[code], size); length < end;)
        output[length++] = output[from++];
  }
  return complete(output, length);
}

const deflate: Codec = { ratio: MAX_DEFLATE_RATIO, unpack: (packed, size, most) => unzlib(packed, WHAT, size, most) };

const CODECS: Partial<Record<number, Codec>> = {
  [COMPRESSION.none]: {
    ratio: 1,
    unpack(packed, size) {
      if (packed.length < size) throw truncated(WHAT, size, packed.length);
      return packed.slice(0, size);
    },
  },
  [COMPRESSION.lzw]: { ratio: 2560, unpack: unpackLzw },
  [COMPRESSION.packBits]: { ratio: 64, unpack: unpackRuns },
  [COMPRESSION.deflate]: deflate,
  [COMPRESSION.oldDeflate]: deflate,
};

// prettier-ignore
const OTHERS: Partial<Record<number, string>> = {
  2: 'CCITT', 3: 'CCITT', 4: 'CCITT', 6: 'JPEG', 7: 'JPEG', 34712: 'JPEG 2000', 34887: 'LERC', 34925: 'LZMA', 50000: 'Zstandard', 50001: 'WebP',
};

export function codecFor(compression: number): Codec {
  const codec = CODECS[compression];
  if (codec) return codec;
  throw unsupported(
    `${OTHERS[compression] ?? `Type ${compression}`} compression cannot be read. Save it with Deflate, LZW, PackBits or none.`,
  );
}

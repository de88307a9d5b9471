import { MAX_DEFLATE_RATIO, unzlib } from '../../support/deflate.js';
import { malformed, truncated, unsupported } from '../../support/refusals.js';
import { BLOCK, type Block, type Codec } from './block.js';
import type { Directory } from './directory.js';
import { COMPRESSION, TAG } from './tags.js';

function atLeast(output: Uint8Array, size: number): Uint8Array {
  if (output.length < size) throw truncated(BLOCK, size, output.length);
  return output;
}

function unpackRuns(packed: Uint8Array, { size }: Block): Uint8Array {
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
  return atLeast(output.subarray(0, length), size);
}

const [CLEAR, END, FIRST_CODE, CODES] = [256, 257, 258, 4096];

/** A code stands for an earlier string and the byte after it, and both are already side by side in the output. */
function unpackLzw(packed: Uint8Array, { size }: Block): Uint8Array {
  if (packed[0] === 0 && packed[1] & 1) throw unsupported('The LZW of TIFF 5, with its bits reversed, cannot be read.');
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
  return atLeast(output.subarray(0, length), size);
}

const stored: Codec = { ratio: 1, unpack: (packed, { size }) => atLeast(packed.slice(0, size), size) };

const deflate: Codec = {
  ratio: MAX_DEFLATE_RATIO,
  unpack: (packed, { size, fullSize }) => unzlib(packed, BLOCK, size, fullSize),
};

async function zstandard(): Promise<Codec> {
  const { MAX_ZSTD_RATIO, unzstd } = await import('../../support/zstd.js');
  return { ratio: MAX_ZSTD_RATIO, unpack: (packed, { size, fullSize }) => atLeast(unzstd(packed, fullSize), size) };
}

const ccitt = async (directory: Directory): Promise<Codec> => (await import('./ccitt.js')).codec(directory);

/** The larger ones are loaded on first use. */
const CODECS: Partial<Record<number, (directory: Directory) => Codec | Promise<Codec>>> = {
  [COMPRESSION.none]: () => stored,
  [COMPRESSION.lzw]: () => ({ ratio: 2560, unpack: unpackLzw }),
  [COMPRESSION.packBits]: () => ({ ratio: 64, unpack: unpackRuns }),
  [COMPRESSION.deflate]: () => deflate,
  [COMPRESSION.oldDeflate]: () => deflate,
  [COMPRESSION.zstandard]: zstandard,
  [COMPRESSION.oldZstandard]: zstandard,
  [COMPRESSION.huffman]: ccitt,
  [COMPRESSION.group3]: ccitt,
  [COMPRESSION.group4]: ccitt,
  [COMPRESSION.jpeg]: async (directory) => (await import('./jpeg.js')).codec(directory),
  [COMPRESSION.lerc]: async (directory) => (await import('./lerc/index.js')).codec(directory),
};

// prettier-ignore
const OTHERS: Partial<Record<number, string>> = {
  6: 'Old-style JPEG', 33003: 'JPEG 2000', 33005: 'JPEG 2000', 34712: 'JPEG 2000', 34925: 'LZMA', 50001: 'WebP', 50002: 'JPEG XL', 52546: 'JPEG XL',
};

export async function codecFor(directory: Directory): Promise<Codec> {
  const compression = directory.integer(TAG.compression, COMPRESSION.none);
  const load = CODECS[compression];
  if (load) return load(directory);
  throw unsupported(
    `${OTHERS[compression] ?? `Type ${compression}`} compression cannot be read. Save it with Deflate, LZW, Zstandard or none.`,
  );
}

import { malformed, unsupported } from '../../support/refusals.js';
import type { Block, Codec } from './block.js';
import type { Directory } from './directory.js';
import { COMPRESSION, TAG } from './tags.js';

// The fax codes of ITU-T T.4 and T.6. A row is runs of white (0) and black (1) in turn, from white. It is coded as
// their lengths, or by where each change of colour lies against one in the row above.

// Each code is given with a 1 before it, which keeps its leading zeros. They are those of runs of 0 to 63 pixels, then
// of 64, 128 and so on, which another code follows.
// prettier-ignore
const WHITE = [
  0x135, 0x47, 0x17, 0x18, 0x1b, 0x1c, 0x1e, 0x1f, 0x33, 0x34, 0x27, 0x28, 0x48, 0x43, 0x74, 0x75, 0x6a, 0x6b, 0xa7,
  0x8c, 0x88, 0x97, 0x83, 0x84, 0xa8, 0xab, 0x93, 0xa4, 0x98, 0x102, 0x103, 0x11a, 0x11b, 0x112, 0x113, 0x114, 0x115,
  0x116, 0x117, 0x128, 0x129, 0x12a, 0x12b, 0x12c, 0x12d, 0x104, 0x105, 0x10a, 0x10b, 0x152, 0x153, 0x154, 0x155,
  0x124, 0x125, 0x158, 0x159, 0x15a, 0x15b, 0x14a, 0x14b, 0x132, 0x133, 0x134, 0x3b, 0x32, 0x57, 0xb7, 0x136, 0x137,
  0x164, 0x165, 0x168, 0x167, 0x2cc, 0x2cd, 0x2d2, 0x2d3, 0x2d4, 0x2d5, 0x2d6, 0x2d7, 0x2d8, 0x2d9, 0x2da, 0x2db,
  0x298, 0x299, 0x29a, 0x58, 0x29b,
];
// prettier-ignore
const BLACK = [
  0x437, 0xa, 0x7, 0x6, 0xb, 0x13, 0x12, 0x23, 0x45, 0x44, 0x84, 0x85, 0x87, 0x104, 0x107, 0x218, 0x417, 0x418, 0x408,
  0x867, 0x868, 0x86c, 0x837, 0x828, 0x817, 0x818, 0x10ca, 0x10cb, 0x10cc, 0x10cd, 0x1068, 0x1069, 0x106a, 0x106b,
  0x10d2, 0x10d3, 0x10d4, 0x10d5, 0x10d6, 0x10d7, 0x106c, 0x106d, 0x10da, 0x10db, 0x1054, 0x1055, 0x1056, 0x1057,
  0x1064, 0x1065, 0x1052, 0x1053, 0x1024, 0x1037, 0x1038, 0x1027, 0x1028, 0x1058, 0x1059, 0x102b, 0x102c, 0x105a,
  0x1066, 0x1067, 0x40f, 0x10c8, 0x10c9, 0x105b, 0x1033, 0x1034, 0x1035, 0x206c, 0x206d, 0x204a, 0x204b, 0x204c,
  0x204d, 0x2072, 0x2073, 0x2074, 0x2075, 0x2076, 0x2077, 0x2052, 0x2053, 0x2054, 0x2055, 0x205a, 0x205b, 0x2064,
  0x2065,
];
/** For 1792 to 2560 pixels of either colour. */
// prettier-ignore
const LONG = [0x808, 0x80c, 0x80d, 0x1012, 0x1013, 0x1014, 0x1015, 0x1016, 0x1017, 0x101c, 0x101d, 0x101e, 0x101f];

const RUNS = [WHITE, BLACK].map(
  (codes) => new Map([...codes, ...LONG].map((code, i) => [code, i < 64 ? i : 64 * (i - 63)])),
);

/** A number is how far a change lies to the right of the one above it. */
// prettier-ignore
const MODES = new Map<number, number | 'horizontal' | 'pass'>([
  [0b1_1, 0], [0b1_011, 1], [0b1_010, -1], [0b1_000011, 2], [0b1_000010, -2], [0b1_0000011, 3], [0b1_0000010, -3],
  [0b1_001, 'horizontal'], [0b1_0001, 'pass'],
]);

const LONGEST_CODE = 13;
const END_OF_LINE_ZEROS = 11;
const [TWO_DIMENSIONAL, UNCOMPRESSED] = [1, 2];

/** A blank row takes one bit however wide it is, so only a limit on the width bounds what a small file unpacks to. */
const MAX_WIDTH = 2 ** 18;

function damaged(): Error {
  return malformed('The CCITT data is truncated or damaged.');
}

class BitReader {
  private position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  bit(): number {
    if (this.position >= 8 * this.bytes.length) throw damaged();
    return (this.bytes[Math.floor(this.position / 8)] >> (7 - (this.position++ % 8))) & 1;
  }

  code<Meaning>(table: ReadonlyMap<number, Meaning>): Meaning {
    for (let code = 1; code < 1 << LONGEST_CODE;) {
      const meaning = table.get((code = (code << 1) | this.bit()));
      if (meaning !== undefined) return meaning;
    }
    throw damaged();
  }

  run(colour: number): number {
    for (let length = 0; ;) {
      const part = this.code(RUNS[colour]);
      length += part;
      if (part < 64) return length;
    }
  }

  skipToByte(): void {
    this.position = 8 * Math.ceil(this.position / 8);
  }

  skipEndOfLine(): void {
    let zeros = 0;
    while (!this.bit()) zeros++;
    if (zeros < END_OF_LINE_ZEROS) throw damaged();
  }
}

/** The column at which each run ends. */
function readRuns(reader: BitReader, width: number): number[] {
  const ends: number[] = [];
  for (let x = 0; x < width;) ends.push((x += reader.run(ends.length % 2)));
  return ends;
}

/** The same, for a row that is coded against the one above. */
function readChanges(reader: BitReader, width: number, above: readonly number[]): number[] {
  const ends: number[] = [];
  for (let x = -1, i = 0; x < width;) {
    // The first change above that lies to the right of x and ends a run of this colour: T.4's b1.
    const colour = ends.length % 2;
    while (i > 0 && above[i - 1] > x) i--;
    while (i < above.length && (above[i] <= x || i % 2 !== colour)) i++;
    const mode = reader.code(MODES);
    const start = Math.max(x, 0);
    if (mode === 'pass') x = above.at(i + 1) ?? width;
    else if (mode === 'horizontal') ends.push((x = start + reader.run(colour)), (x += reader.run(1 - colour)));
    else ends.push((x = (above.at(i) ?? width) + mode));
    if (x < start) throw damaged();
    if (mode === 'pass' && x >= width) ends.push(width);
  }
  return ends;
}

/** Leaves out each run of no pixels, so that every end is a change of colour. */
function changesOf(ends: readonly number[]): number[] {
  const changes: number[] = [];
  for (const end of ends) {
    if (end === changes.at(-1)) changes.pop();
    else changes.push(end);
  }
  return changes;
}

export function codec(directory: Directory): Codec {
  const compression = directory.integer(TAG.compression, 0);
  const options = directory.integer(compression === COMPRESSION.group4 ? TAG.group4Options : TAG.group3Options, 0);
  const width = directory.integer(TAG.tileWidth, directory.integer(TAG.width, 0));
  if (directory.integer(TAG.bitsPerSample, 1) * directory.integer(TAG.samplesPerPixel, 1) !== 1)
    throw malformed('CCITT compression is for pages of one bit.');
  if (options & UNCOMPRESSED) throw unsupported("CCITT's uncompressed mode cannot be read.");
  if (width > MAX_WIDTH) throw unsupported(`A CCITT page can be read up to ${MAX_WIDTH} pixels wide, not ${width}.`);

  const unpack = (packed: Uint8Array, { rows, size }: Block): Uint8Array => {
    const reader = new BitReader(packed);
    const output = new Uint8Array(size);
    let above: number[] = [];
    for (let row = 0; row < rows; row++) {
      if (compression === COMPRESSION.group3) reader.skipEndOfLine();
      if (compression === COMPRESSION.huffman) reader.skipToByte();
      const isRelative =
        compression === COMPRESSION.group3
          ? options & TWO_DIMENSIONAL && !reader.bit()
          : compression === COMPRESSION.group4;
      const ends = isRelative ? readChanges(reader, width, above) : readRuns(reader, width);
      if (ends.at(-1) !== width) throw damaged();
      const start = row * Math.ceil(width / 8);
      for (let i = 1; i < ends.length; i += 2) {
        for (let x = ends[i - 1]; x < ends[i]; x++) output[start + (x >> 3)] |= 0x80 >> (x & 7);
      }
      above = changesOf(ends);
    }
    return output;
  };
  return { ratio: width + 7, unpack };
}

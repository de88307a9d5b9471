import type { DataType } from '../../dataset.js';
import type { Chunks } from '../../format.js';
import { decodeLatin1, encodeLatin1, section, viewOf } from '../../support/bytes.js';
import { decodeEntries, dtypeWithCode, encodeEntries } from '../../support/dtypes.js';
import { malformed } from '../../support/refusals.js';
import { numbersOf, type NumberArray } from '../../support/values.js';

// A TIFF file is a chain of directories, one for each page. A directory lists tags, whose values may lie anywhere.

export interface Dialect {
  littleEndian: boolean;
  /** BigTIFF, with offsets of 64 bits. */
  big: boolean;
}

export interface Tag {
  id: number;
  type: number;
  /** In the file's byte order. */
  value: Uint8Array;
}

const [ASCII, FRACTION, BYTES, FLOAT, DOUBLE, DIRECTORY, BIG_DIRECTORY] = [2, 5, 7, 11, 12, 13, 18];
const INTEGER_TYPES = { uint8: 1, uint16: 3, uint32: 4, uint64: 16 } as const;
type IntegerType = keyof typeof INTEGER_TYPES;
const NUMBER_TYPES: Partial<Record<DataType, number>> = { ...INTEGER_TYPES, float32: FLOAT, float64: DOUBLE };

/** By the code of the type. */
const TYPE_SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

/** The sizes of a directory's count of tags, of an offset, and of a tag's entry. */
function sizes({ big }: Dialect): { count: number; word: number; entry: number } {
  return big ? { count: 8, word: 8, entry: 20 } : { count: 2, word: 4, entry: 12 };
}

export class Directory {
  constructor(
    readonly tags: readonly Tag[],
    readonly littleEndian: boolean,
  ) {}

  private find(id: number): Tag | undefined {
    return this.tags.find((tag) => tag.id === id);
  }

  count(id: number): number {
    const tag = this.find(id);
    return tag ? tag.value.length / TYPE_SIZES[tag.type] : 0;
  }

  bytes(id: number): Uint8Array | undefined {
    return this.find(id)?.value;
  }

  /** For a tag that the pixels can be read without. It gives nothing if it does not hold numbers. */
  numbers(id: number): NumberArray | undefined {
    const tag = this.find(id);
    const dtype = tag && (tag.type === FRACTION ? 'uint32' : dtypeWithCode(NUMBER_TYPES, tag.type));
    if (!dtype || !tag.value.length) return undefined;
    const values = numbersOf(decodeEntries(tag.value, dtype, this.littleEndian));
    if (tag.type !== FRACTION) return values;
    return new Float64Array(values.length / 2).map((_, i) => values[2 * i] / values[2 * i + 1]);
  }

  integers(id: number): NumberArray | undefined {
    const tag = this.find(id);
    if (tag && !dtypeWithCode<number>(INTEGER_TYPES, tag.type))
      throw malformed(`Tag ${id} does not hold whole numbers.`);
    return this.numbers(id);
  }

  integer(id: number, fallback: number): number {
    return this.integers(id)?.[0] ?? fallback;
  }

  text(id: number): string | undefined {
    const tag = this.find(id);
    return tag && decodeLatin1(tag.value).split('\0', 1)[0];
  }
}

export function readDirectories(bytes: Uint8Array): { dialect: Dialect; directories: Directory[] } {
  const start = decodeLatin1(bytes.subarray(0, 4));
  if (!/^(II[*+]\0|MM\0[*+])/.test(start)) throw malformed('This is not a TIFF file.');
  const dialect = { littleEndian: start.startsWith('II'), big: start.includes('+') };
  const { littleEndian } = dialect;
  const size = sizes(dialect);
  const integerAt = (position: number, length: number): number => {
    const view = viewOf(section(bytes, position, length, 'a directory'));
    return length === 8
      ? Number(view.getBigUint64(0, littleEndian))
      : view[length === 4 ? 'getUint32' : 'getUint16'](0, littleEndian);
  };

  const directories: Directory[] = [];
  // Directories do not overlap, which bounds the work and ends a chain that loops.
  let unread = bytes.length;
  for (let position = integerAt(size.word, size.word); position; position = integerAt(position, size.word)) {
    const count = integerAt(position, size.count);
    section(bytes, position, count * size.entry, 'a directory');
    if ((unread -= size.count + count * size.entry + size.word) < 0)
      throw malformed('The chain of pages runs in a circle.');
    position += size.count;
    const tags: Tag[] = [];
    for (let i = 0; i < count; i++, position += size.entry) {
      const [id, type] = [integerAt(position, 2), integerAt(position + 2, 2)];
      const length = integerAt(position + 4, size.word) * (TYPE_SIZES.at(type) ?? 0);
      const field = position + 4 + size.word;
      if (length)
        tags.push({
          id,
          type,
          value: section(bytes, length > size.word ? integerAt(field, size.word) : field, length, `tag ${id}`),
        });
    }
    directories.push(new Directory(tags, littleEndian));
  }
  return { dialect, directories };
}

function encodeIntegers(values: readonly number[], size: number, { littleEndian }: Dialect): Uint8Array {
  if (size === 8) return encodeEntries(BigUint64Array.from(values, BigInt), 'uint64', littleEndian);
  return size === 4
    ? encodeEntries(Uint32Array.from(values), 'uint32', littleEndian)
    : encodeEntries(Uint16Array.from(values), 'uint16', littleEndian);
}

export function integerTag(
  id: number,
  dtype: Exclude<IntegerType, 'uint8'>,
  values: readonly number[],
  dialect: Dialect,
): Tag {
  const type = INTEGER_TYPES[dtype];
  return { id, type, value: encodeIntegers(values, TYPE_SIZES[type], dialect) };
}

export function textTag(id: number, text: string): Tag {
  return { id, type: ASCII, value: encodeLatin1(`${text}\0`) };
}

export function bytesTag(id: number, value: Uint8Array): Tag {
  return { id, type: BYTES, value };
}

export function doubleTag(id: number, values: readonly number[], { littleEndian }: Dialect): Tag {
  return { id, type: DOUBLE, value: encodeEntries(Float64Array.from(values), 'float64', littleEndian) };
}

/** To four decimals, where the numerator has room for them. */
export function fractionTag(id: number, value: number, dialect: Dialect): Tag {
  const denominator = Number.isInteger(value) || value > 4e5 ? 1 : 1e4;
  return { id, type: FRACTION, value: encodeIntegers([Math.round(value * denominator), denominator], 4, dialect) };
}

/** Whether its value is the offset of another directory, which is not followed. */
export function isPointer({ type }: Tag): boolean {
  return type === DIRECTORY || type === BIG_DIRECTORY;
}

export function headerLength(dialect: Dialect): number {
  return 2 * sizes(dialect).word;
}

export function writeHeader(firstDirectory: number, dialect: Dialect): Chunks {
  return [
    encodeLatin1(dialect.littleEndian ? 'II' : 'MM'),
    encodeIntegers(dialect.big ? [43, 8, 0] : [42], 2, dialect),
    encodeIntegers([firstDirectory], sizes(dialect).word, dialect),
  ];
}

/** A directory and its long values, to lie at an even `offset`. Unless it is the last, the next one follows at once. */
export function writeDirectory(tags: readonly Tag[], offset: number, isLast: boolean, dialect: Dialect): Uint8Array {
  const size = sizes(dialect);
  const room = ({ value }: Tag): number => (value.length > size.word ? value.length + (value.length % 2) : 0);
  const link = size.count + tags.length * size.entry;
  const bytes = new Uint8Array(tags.reduce((length, tag) => length + room(tag), link + size.word));
  const put = (position: number, length: number, ...values: number[]): void =>
    bytes.set(encodeIntegers(values, length, dialect), position);

  put(0, size.count, tags.length);
  put(link, size.word, isLast ? 0 : offset + bytes.length);
  let free = link + size.word;
  [...tags]
    .sort((a, b) => a.id - b.id)
    .forEach((tag, i) => {
      const entry = size.count + i * size.entry;
      put(entry, 2, tag.id, tag.type);
      put(entry + 4, size.word, tag.value.length / TYPE_SIZES[tag.type], room(tag) && offset + free);
      bytes.set(tag.value, room(tag) ? free : entry + 4 + size.word);
      free += room(tag);
    });
  return bytes;
}

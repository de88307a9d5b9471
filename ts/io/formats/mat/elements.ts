import type { NumericArray } from '../../../base/tensor.js';
import type { DataType } from '../../dataset.js';
import type { Chunks } from '../../format.js';
import { encodeLatin1, section, totalLength, viewOf } from '../../support/bytes.js';
import { compress } from '../../support/deflate.js';
import { dtypeOf, encodeEntries } from '../../support/dtypes.js';
import { checkLimit } from '../../support/refusals.js';

// A MAT-file of versions 5 to 7 is a header and then elements: a type, a length and content, padded to 8 bytes.
// A variable is a MATRIX element, made of more elements, and version 7 wraps it in a COMPRESSED one.

export const HEADER_LENGTH = 128;
export const [MATRIX, COMPRESSED, UTF16] = [14, 15, 17];
export const [COMPLEX_FLAG, LOGICAL_FLAG] = [0x800, 0x200];

/** MATLAB loads no larger variable from this version of the format. */
export const MAX_VARIABLE_SIZE = 2 ** 31 - 1;

// prettier-ignore
export const ELEMENT_TYPES: Partial<Record<DataType, number>> = {
  int8: 1, uint8: 2, int16: 3, uint16: 4, int32: 5, uint32: 6, float32: 7, float64: 9, int64: 12, uint64: 13,
};

/** A class's code is its position. Numeric classes go by their `DataType`. */
// prettier-ignore
export const CLASSES: readonly string[] = [
  'unknown', 'cell', 'struct', 'object', 'char', 'sparse', 'float64', 'float32', 'int8', 'uint8', 'int16', 'uint16',
  'int32', 'uint32', 'int64', 'uint64', 'function', 'opaque',
];

export interface Element {
  type: number;
  content: Uint8Array;
  /** Where the next element starts. */
  end: number;
}

function padding(length: number): number {
  return -length & 7;
}

export function readElement(bytes: Uint8Array, start: number, littleEndian: boolean): Element {
  const tag = viewOf(section(bytes, start, 8, 'a variable'));
  const type = tag.getUint32(0, littleEndian);
  // Up to four bytes may sit in the tag itself, with their length in the upper half of the type.
  if (type >>> 16)
    return { type: type & 0xffff, content: section(bytes, start + 4, type >>> 16, 'a variable'), end: start + 8 };
  const length = tag.getUint32(4, littleEndian);
  const end = start + 8 + length + (type === COMPRESSED ? 0 : padding(length));
  return { type, content: section(bytes, start + 8, length, 'a variable'), end };
}

export interface MatrixHeader {
  name: string;
  /** One of `CLASSES`, or `bool`. */
  type: string;
  shape: readonly number[];
  flags?: number;
  /** The capacity of a sparse matrix. */
  nonzeros?: number;
}

/** Builds elements in one byte order. */
export class ElementWriter {
  constructor(private readonly littleEndian: boolean) {}

  element(type: number, content: Chunks): Chunks {
    const length = totalLength(content);
    checkLimit('A variable of a version 7 MAT-file', length, MAX_VARIABLE_SIZE);
    if (length > 0 && length <= 4) return [this.words((length << 16) | type), ...content, new Uint8Array(4 - length)];
    return [this.words(type, length), ...content, new Uint8Array(type === COMPRESSED ? 0 : padding(length))];
  }

  numbers(data: NumericArray, type = ELEMENT_TYPES[dtypeOf(data)] ?? 0): Chunks {
    return this.element(type, [encodeEntries(data, dtypeOf(data), this.littleEndian)]);
  }

  text(text: string): Chunks {
    return this.numbers(new Int8Array(encodeLatin1(text)));
  }

  /** `body` holds the entries in column-major order. */
  matrix({ name, type, shape, flags = 0, nonzeros = 0 }: MatrixHeader, body: Chunks): Chunks {
    const kind = type === 'bool' ? CLASSES.indexOf('uint8') | LOGICAL_FLAG : CLASSES.indexOf(type);
    return this.element(MATRIX, [
      ...this.numbers(Uint32Array.of(kind | flags, nonzeros)),
      ...this.numbers(Int32Array.from(shape.length > 1 ? shape : [...shape, 1])),
      ...this.text(name),
      ...body,
    ]);
  }

  compressed(matrix: Chunks): Chunks {
    return this.element(COMPRESSED, compress(matrix, 'zlib'));
  }

  /** `subsystem` is the offset of the element in which MATLAB keeps the content of its objects, or 0. */
  header(subsystem: number): Uint8Array {
    const header = encodeLatin1('MATLAB 5.0 MAT-file, written by dtnn'.padEnd(HEADER_LENGTH));
    const view = viewOf(header);
    view.setBigUint64(116, BigInt(subsystem), this.littleEndian);
    view.setUint16(124, 0x0100, this.littleEndian);
    view.setUint16(126, 0x4d49, this.littleEndian); // "MI", from which a reader tells the byte order
    return header;
  }

  private words(...values: number[]): Uint8Array {
    return encodeEntries(Uint32Array.from(values), 'uint32', this.littleEndian);
  }
}

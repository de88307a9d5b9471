import type { DataType } from '../../../dataset.js';
import { section } from '../../../support/bytes.js';
import { decodeEntries, traits } from '../../../support/dtypes.js';
import { malformed } from '../../../support/refusals.js';
import { numbersOf, type NumberArray } from '../../../support/values.js';

export function damaged(): Error {
  return malformed('The LERC data is damaged.');
}

/** The little-endian fields of a blob, in turn. */
export class Stream {
  position = 0;

  constructor(readonly source: Uint8Array) {}

  bytes(length: number): Uint8Array {
    return section(this.source, (this.position += length) - length, length, 'the LERC data');
  }

  byte(): number {
    if (this.position >= this.source.length) throw damaged();
    return this.source[this.position++];
  }

  numbers(dtype: DataType, count: number): NumberArray {
    return numbersOf(decodeEntries(this.bytes(count * traits[dtype].size), dtype));
  }

  /** So many whole numbers, which are packed in as few bits as the greatest needs, or are indices into a table of such. */
  packed(count: number): Uint32Array {
    const flags = this.byte();
    const [bits, countType] = [flags & 31, (['uint32', 'uint16', 'uint8'] as const).at(flags >> 6)];
    if (!countType || this.numbers(countType, 1)[0] !== count) throw damaged();
    if (!(flags & 32)) return this.unpack(count, bits);
    // The table's first entry is 0, and is not stored.
    const stored = this.byte() - 1;
    if (stored < 0) throw damaged();
    const table = this.unpack(stored, bits);
    const indices = this.unpack(count, 32 - Math.clz32(stored));
    if (indices.some((index) => index > stored)) throw damaged();
    return indices.map((index) => index && table[index - 1]);
  }

  /** The first is in the lowest bits. */
  private unpack(count: number, bits: number): Uint32Array {
    const bytes = this.bytes(Math.ceil((count * bits) / 8));
    const values = new Uint32Array(count);
    for (let i = 0, bit = 0; i < count; i++, bit += bits) {
      let value = 0;
      for (let at = bit >>> 3, shift = -(bit & 7); shift < bits; shift += 8, at++)
        value |= shift < 0 ? bytes[at] >> -shift : bytes[at] << shift;
      values[i] = value & (0x7fffffff >> (31 - bits));
    }
    return values;
  }
}

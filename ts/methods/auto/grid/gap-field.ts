// Numbers that a grid has only in its gaps, in room and time that follow the gaps.
import { allocate } from '../../../base/allocate.js';
import { viewOfBytes } from '../../../base/bytes.js';
import type { Run } from '../../../pipeline/run.js';

/** A block has 2^5 entries, one for each bit of a word. */
const SHIFT = 5;
const BLOCK = 2 ** SHIFT;

/** A number for each entry that is not observed, in the order of memory. Its place among those is its rank. */
export class GapField {
  readonly numbers: Float32Array;
  /** For each block: a bit for each of its gaps, and the number of gaps before it. One more block is empty. */
  readonly #bits: Int32Array;
  readonly #before: Int32Array;

  private constructor(bits: Int32Array, before: Int32Array) {
    this.numbers = allocate(Float32Array, before[before.length - 1]) as Float32Array;
    this.#bits = bits;
    this.#before = before;
  }

  /** Zeros, over the gaps as they are now. */
  static async over(gaps: Uint8Array, run: Run): Promise<GapField> {
    const blocks = Math.ceil(gaps.length / BLOCK);
    const [bits, before] = [new Int32Array(blocks + 1), new Int32Array(blocks + 1)];
    await run.inSlices(blocks, (start, end) => mapBlocks(gaps, bits, before, start, end), BLOCK);
    return new GapField(bits, before);
  }

  /** Zeros, over the same gaps. */
  blank(): GapField {
    return new GapField(this.#bits, this.#before);
  }

  /** The number of gaps before a position. */
  rankOf(position: number): number {
    const block = position >> SHIFT;
    return this.#before[block] + bitCount(this.#bits[block] & ~(-1 << position));
  }

  at(position: number): number {
    return this.numbers[this.rankOf(position)];
  }

  /** The position of the first gap from this one on. There must be one. */
  next(position: number): number {
    let block = position >> SHIFT;
    let bits = this.#bits[block] & (-1 << position);
    while (bits === 0) bits = this.#bits[++block];
    return (block << SHIFT) + 31 - Math.clz32(bits & -bits);
  }

  /** Copies the numbers at the positions [start, end) to a list, from an index on. Returns how many they are. */
  copyTo(list: Float32Array, index: number, start: number, end: number): number {
    const [first, last] = [this.rankOf(start), this.rankOf(end)];
    for (let rank = first; rank < last; rank++) list[index++] = this.numbers[rank];
    return last - first;
  }

  /** Adds a multiple of the numbers to an array of the grid's size, which it returns. */
  async addTo(target: Float32Array, weight: number, run: Run): Promise<Float32Array> {
    await run.inSlices(target.length, (start, end) => this.#add(target, weight, start, end));
    return target;
  }

  /** A field over the same gaps, with what an array of the grid's size has there. */
  async taking(source: Float32Array, run: Run): Promise<GapField> {
    const field = this.blank();
    await run.inSlices(source.length, (start, end) => field.#take(source, start, end));
    return field;
  }

  #add(target: Float32Array, weight: number, start: number, end: number): void {
    for (let rank = this.rankOf(start), last = this.rankOf(end), at = start; rank < last; rank++, at++) {
      at = this.next(at);
      target[at] += weight * this.numbers[rank];
    }
  }

  #take(source: Float32Array, start: number, end: number): void {
    for (let rank = this.rankOf(start), last = this.rankOf(end), at = start; rank < last; rank++, at++) {
      at = this.next(at);
      this.numbers[rank] = source[at];
    }
  }
}

function mapBlocks(gaps: Uint8Array, bits: Int32Array, before: Int32Array, start: number, end: number): void {
  const words = viewOfBytes(gaps);
  for (let block = start; block < end; block++) {
    let own = 0;
    let at = block << SHIFT;
    const stop = Math.min(at + BLOCK, gaps.length);
    // No kind reaches 128, so the sum sets the highest bit of each byte that is not 0. The product brings those together.
    for (; at + 4 <= stop; at += 4)
      own |= (Math.imul((words.getInt32(at, true) + 0x7f7f7f7f) & 0x80808080, 0x204081) >>> 28) << at;
    for (; at < stop; at++) own |= +(gaps[at] > 0) << at;
    bits[block] = own;
    before[block + 1] = before[block] + bitCount(own);
  }
}

function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

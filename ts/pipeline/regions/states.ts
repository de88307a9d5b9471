/** What is known of an entry. */
export const [OBSERVED, GAP, EXCLUDED] = [0, 1, 2];

/** The state of each entry of an array. */
export class States {
  readonly bytes: Uint8Array;
  /** The same memory. Most entries are observed, so they are passed over four at a time. */
  readonly #words: Int32Array;

  constructor(length: number) {
    this.#words = new Int32Array(Math.ceil(length / 4));
    this.bytes = new Uint8Array(this.#words.buffer, 0, length);
  }

  /** The first entry in [from, to) that is to be filled, or `to`. */
  readonly firstGap = (from: number, to: number): number => {
    const { bytes } = this;
    const words = this.#words;
    for (; from < to && bytes[from] !== GAP; from++) {
      if ((from & 3) === 3) while (from + 4 < to && (words[(from + 1) >> 2] & (GAP * 0x01010101)) === 0) from += 4;
    }
    return from;
  };

  /** The number of entries in [from, to) that are in a state other than `OBSERVED`. */
  count(state: number, from: number, to: number): number {
    const { bytes } = this;
    const words = this.#words;
    let count = 0;
    for (; from < to && from & 3; from++) count += +(bytes[from] === state);
    for (; to > from && to & 3; to--) count += +(bytes[to - 1] === state);
    // The product sums the four bytes in its highest.
    for (let i = from >> 2; i < to >> 2; i++)
      count += Math.imul((words[i] >> (state - 1)) & 0x01010101, 0x01010101) >> 24;
    return count;
  }
}

// Unpacks the .lzma format, for the core that browser builds embed. The libraries that do so are either ten times this
// size or take over a worker's `onmessage`. The input is our own build's, so it is not checked.

const STATES = 12;
/** In the states below this, the last packet was a literal. */
const AFTER_MATCH = 7;
const POSITION_STATES = 16;

/** Each entry is the chance of a 0, in 2048ths. */
type Chances = Uint16Array;
const evenChances = (count: number): Chances => new Uint16Array(count).fill(1024);

/** `range` and `code` are unsigned, but held as signed 32-bit integers, which engines do not box. */
class RangeDecoder {
  readonly #bytes: Uint8Array;
  #at: number;
  #range = -1;
  #code = 0;

  constructor(bytes: Uint8Array, start: number) {
    this.#bytes = bytes;
    this.#at = start;
    while (this.#at < start + 5) this.#code = (this.#code << 8) | bytes[this.#at++];
  }

  bit(chances: Chances, index: number): number {
    const chance = chances[index];
    const bit = this.#split(Math.imul(this.#range >>> 11, chance), false);
    chances[index] += bit ? -(chance >> 5) : (2048 - chance) >> 5;
    return bit;
  }

  evenBits(count: number): number {
    let value = 0;
    while (count-- > 0) value = (value << 1) | this.#split(this.#range >>> 1, true);
    return value;
  }

  /** A number of `count` bits, from the highest on, each with its own chance for all that came before it. */
  tree(chances: Chances, first: number, count: number): number {
    let node = 1;
    while (node >> count === 0) node = (node << 1) | this.bit(chances, first + node);
    return node - (1 << count);
  }

  /** The same, from the lowest bit on. */
  reverseTree(chances: Chances, first: number, count: number): number {
    const bits = this.tree(chances, first, count);
    let value = 0;
    for (let n = 0; n < count; n++) value = (value << 1) | ((bits >> n) & 1);
    return value;
  }

  #split(bound: number, isEven: boolean): number {
    const bit = this.#code >>> 0 >= bound >>> 0 ? 1 : 0;
    if (bit) this.#code = (this.#code - bound) | 0;
    this.#range = bit && !isEven ? (this.#range - bound) | 0 : bound;
    if (this.#range >>> 24 === 0) {
      this.#range <<= 8;
      this.#code = (this.#code << 8) | this.#bytes[this.#at++];
    }
    return bit;
  }
}

/** Gives the lengths of matches, less 2. */
function lengthReader(coder: RangeDecoder): (phase: number) => number {
  const [choices, short, middle, long] = [2, 8 * POSITION_STATES, 8 * POSITION_STATES, 256].map(evenChances);
  return (phase) => {
    if (!coder.bit(choices, 0)) return coder.tree(short, 8 * phase, 3);
    return coder.bit(choices, 1) ? 16 + coder.tree(long, 0, 8) : 8 + coder.tree(middle, 8 * phase, 3);
  };
}

/** Gives the distances of matches, less 1. */
function distanceReader(coder: RangeDecoder): (length: number) => number {
  const [slots, near, lowBits] = [4 * 64, 128, 16].map(evenChances);
  return (length) => {
    const slot = coder.tree(slots, 64 * Math.min(length, 3), 6);
    if (slot < 4) return slot;
    const count = (slot >> 1) - 1;
    const base = (2 | (slot & 1)) << count;
    if (slot < 14) return base + coder.reverseTree(near, base - slot, count);
    return base + (coder.evenBits(count - 4) << 4) + coder.reverseTree(lowBits, 0, 4);
  };
}

/** Right after a match, the byte that would have continued it tells about the literal for as long as their bits agree. */
function literalAfterMatch(coder: RangeDecoder, chances: Chances, first: number, expected: number): number {
  let node = 1;
  for (let shift = 7, agrees = true; shift >= 0; shift--) {
    const guess = (expected >> shift) & 1;
    const bit = coder.bit(chances, first + node + (agrees ? (1 + guess) << 8 : 0));
    agrees &&= bit === guess;
    node = (node << 1) | bit;
  }
  return node & 255;
}

/** The header must state the unpacked size. `pause` is awaited after each 64 kB, to keep the thread's turns short. */
export async function unpackLzma(bytes: Uint8Array, pause: () => Promise<void>): Promise<Uint8Array<ArrayBuffer>> {
  const [contextBits, placeBits, phaseBits] = [bytes[0] % 9, Math.floor(bytes[0] / 9) % 5, Math.floor(bytes[0] / 45)];
  const out = new Uint8Array(new DataView(bytes.buffer, bytes.byteOffset).getUint32(5, true));
  const coder = new RangeDecoder(bytes, 13);
  const literals = evenChances(0x300 << (contextBits + placeBits));
  const [isMatch, isLong] = [0, 1].map(() => evenChances(STATES * POSITION_STATES));
  const isRecent = evenChances(4 * STATES);
  const [newLength, recentLength, newDistance] = [lengthReader(coder), lengthReader(coder), distanceReader(coder)];
  const recent = [0, 0, 0, 0];
  let [at, state] = [0, 0];

  /** Puts the match's distance first in `recent`, and returns its length. */
  const readMatch = (phase: number): number => {
    const last = state;
    let nth = 0;
    if (!coder.bit(isRecent, last)) {
      const length = newLength(phase);
      recent.unshift(newDistance(length));
      recent.pop();
      state = last < AFTER_MATCH ? 7 : 10;
      return length + 2;
    }
    while (nth < 3 && coder.bit(isRecent, (nth + 1) * STATES + last)) nth++;
    const isShort = nth === 0 && !coder.bit(isLong, last * POSITION_STATES + phase);
    recent.unshift(...recent.splice(nth, 1));
    state = last >= AFTER_MATCH ? 11 : isShort ? 9 : 8;
    return isShort ? 1 : recentLength(phase) + 2;
  };

  const readPacket = (): void => {
    const phase = at & ((1 << phaseBits) - 1);
    if (coder.bit(isMatch, state * POSITION_STATES + phase)) {
      const end = at + readMatch(phase);
      for (let from = at - recent[0] - 1; at < end;) out[at++] = out[from++];
      return;
    }
    const first = 0x300 * (((at & ((1 << placeBits) - 1)) << contextBits) + (at && out[at - 1] >> (8 - contextBits)));
    out[at] =
      state < AFTER_MATCH
        ? coder.tree(literals, first, 8)
        : literalAfterMatch(coder, literals, first, out[at - recent[0] - 1]);
    at++;
    state = state < 4 ? 0 : state - (state < 10 ? 3 : 6);
  };

  while (at < out.length) {
    await pause();
    for (const end = Math.min(at + 2 ** 16, out.length); at < end;) readPacket();
  }
  return out;
}

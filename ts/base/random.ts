/** Uniform numbers in [0, 1). */
export type Random = () => number;

/** A Weyl sequence passed through an integer hash. Integer arithmetic gives the same stream in every engine. */
export function seededRandom(seed: number): Random {
  let state = scramble(scramble(Math.floor(seed / 2 ** 32)) ^ seed);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return scramble(state) / 2 ** 32;
  };
}

/** The 32-bit finaliser of MurmurHash3. */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return (word ^ (word >>> 16)) >>> 0;
}

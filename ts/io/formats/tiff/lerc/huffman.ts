import { damaged, type Stream } from './stream.js';

const [SYMBOLS, LONGEST_CODE] = [256, 32];

/** Reads from the highest bit of each 32-bit word down, and takes a word from the stream whenever it needs one. */
function bitsOf(stream: Stream): () => number {
  let [word, left] = [0, 0];
  return () => {
    if (!left) {
      word = stream.byte() | (stream.byte() << 8) | (stream.byte() << 16) | (stream.byte() << 24);
      left = 32;
    }
    return (word >>> --left) & 1;
  };
}

/** Reads a table of codes for bytes, and gives a function that reads the next byte. */
export function readHuffman(stream: Stream): () => number {
  // The symbols that have a code run from `first` to `end`, and may wrap around.
  const [, size, first, end] = stream.numbers('int32', 4);
  if (size < 1 || size > SYMBOLS || first < 0 || end <= first || end - first > size) throw damaged();
  const lengths = stream.packed(end - first);
  if (lengths.some((length) => length > LONGEST_CODE)) throw damaged();

  // A node is two entries, for the bits 0 and 1. Each is another node, a symbol's complement, or 0 for no code.
  const tree = new Int32Array(2 * lengths.reduce((total, length) => total + length, 1));
  const tableBit = bitsOf(stream);
  let used = 0;
  lengths.forEach((length, i) => {
    for (let node = 0, left = length - 1; left >= 0; left--) {
      const branch = node + tableBit();
      if (tree[branch] < 0 || (tree[branch] && !left)) throw damaged();
      node = tree[branch] ||= left ? (used += 2) : ~((first + i) % size);
    }
  });

  const bit = bitsOf(stream);
  return () => {
    let node = tree[bit()];
    while (node > 0) node = tree[node + bit()];
    if (!node) throw damaged();
    return ~node;
  };
}

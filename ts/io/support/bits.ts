/** One byte for each sample of 1, 2 or 4 bits. The first sample is in the high bits, and each row starts a new byte. */
export function unpackBits(packed: ArrayLike<number>, bits: number, rowLength: number, rows: number): Uint8Array {
  const samples = new Uint8Array(rowLength * rows);
  const rowBytes = Math.ceil((rowLength * bits) / 8);
  for (let row = 0, i = 0; row < rows; row++) {
    for (let bit = 0; bit < rowLength * bits; bit += bits, i++) {
      samples[i] = (packed[row * rowBytes + (bit >>> 3)] >> (8 - bits - (bit & 7))) & ((1 << bits) - 1);
    }
  }
  return samples;
}

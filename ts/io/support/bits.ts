// Samples of up to 16 bits that lie side by side. The first is in the high bits, and each row starts a new byte.

/** A byte for each sample, or two if it has more than 8 bits. */
export function unpackBits(
  packed: ArrayLike<number>,
  bits: number,
  rowLength: number,
  rows: number,
): Uint8Array | Uint16Array {
  const samples = new (bits > 8 ? Uint16Array : Uint8Array)(rowLength * rows);
  for (let row = 0, from = 0, i = 0; row < rows; row++) {
    for (let column = 0, buffer = 0, count = 0; column < rowLength; column++) {
      for (; count < bits; count += 8) buffer = (buffer << 8) | packed[from++];
      samples[i++] = (buffer >> (count -= bits)) & ((1 << bits) - 1);
    }
  }
  return samples;
}

/** The inverse of `unpackBits`, for samples that fit. */
export function packBits(samples: ArrayLike<number>, bits: number, rowLength: number): Uint8Array {
  const packed = new Uint8Array((samples.length / rowLength) * Math.ceil((rowLength * bits) / 8));
  for (let i = 0, to = 0; i < samples.length;) {
    let [buffer, count] = [0, 0];
    for (const end = i + rowLength; i < end; i++) {
      buffer = (buffer << bits) | samples[i];
      for (count += bits; count >= 8;) packed[to++] = buffer >> (count -= 8);
    }
    if (count) packed[to++] = buffer << (8 - count);
  }
  return packed;
}

export function reverseBits(byte: number): number {
  byte = ((byte & 0x0f) << 4) | (byte >> 4);
  byte = ((byte & 0x33) << 2) | ((byte >> 2) & 0x33);
  return ((byte & 0x55) << 1) | ((byte >> 1) & 0x55);
}

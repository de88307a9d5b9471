/** A cyclic redundancy check, by its polynomial with the bits reversed. */
function crcOf(polynomial: number): (bytes: Uint8Array) => number {
  const table = new Int32Array(256).map((_, byte) => {
    for (let bit = 0; bit < 8; bit++) byte = byte & 1 ? polynomial ^ (byte >>> 1) : byte >>> 1;
    return byte;
  });
  return (bytes) => {
    let crc = -1;
    for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
    return ~crc >>> 0;
  };
}

/** The checksum of ZIP, gzip and PNG. */
export const crc32 = crcOf(0xedb88320);

/** The checksum of Zarr 3. */
export const crc32c = crcOf(0x82f63b78);

/** The checksum of a zlib stream. */
export function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (let i = 0; i < bytes.length;) {
    // So many bytes keep the sums within 31 bits.
    for (const end = Math.min(i + 3800, bytes.length); i < end; i++) high += low += bytes[i];
    low %= 65521;
    high %= 65521;
  }
  return ((high << 16) | low) >>> 0;
}

import { decodeLatin1, encodeLatin1 } from '../../support/bytes.js';
import { toTransform, type Transform } from '../../support/raster.js';

// Six lines: the steps in x and y along a row, those down a column, and the centre of the first pixel.

export function readWorldFile(bytes: Uint8Array): Transform | undefined {
  // Dropping a byte-order mark and the zeros of UTF-16 leaves ASCII, whatever editor saved the file.
  const text = decodeLatin1(bytes.subarray(0, 4096)).replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, '');
  const words = text.match(/\S+/g) ?? [];
  const [a, c, b, d, x, y] = words.map((word) => Number(word.replace(',', '.')));
  return toTransform([x - (a + b) / 2, a, b, y - (c + d) / 2, c, d]);
}

export function writeWorldFile([x, a, b, y, c, d]: Transform): Uint8Array {
  return encodeLatin1(`${[a, c, b, d, x + (a + b) / 2, y + (c + d) / 2].join('\n')}\n`);
}

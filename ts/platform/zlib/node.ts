import { constants, inflateSync } from 'node:zlib';
import type { Unzlib } from '../platform.js';

export const unzlibNatively: Unzlib = (packed, most) => {
  try {
    // In one chunk, which then needs no copy.
    const chunkSize = Math.max(most + 1, constants.Z_MIN_CHUNK);
    const { buffer, byteOffset, length } = inflateSync(packed, { maxOutputLength: most, chunkSize });
    return new Uint8Array(buffer, byteOffset, length);
  } catch {
    return undefined;
  }
};

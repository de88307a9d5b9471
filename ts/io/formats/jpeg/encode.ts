import jpeg from 'jpeg-js';
import { bytesOf } from '../../support/bytes.js';

const QUALITY = 100;

/** jpeg-js returns its bytes through `Buffer.from`, which browsers lack. No other code runs while the stand-in is there. */
export function encodeRgba(data: Uint8Array, width: number, height: number): Uint8Array {
  const absent = !('Buffer' in globalThis);
  if (absent) Reflect.set(globalThis, 'Buffer', { from: (bytes: number[]) => Uint8Array.from(bytes) });
  try {
    return bytesOf(jpeg.encode({ data, width, height }, QUALITY).data);
  } finally {
    if (absent) Reflect.deleteProperty(globalThis, 'Buffer');
  }
}

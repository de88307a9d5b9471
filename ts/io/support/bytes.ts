import { truncated } from './refusals.js';

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** A view of a part that the file must have. */
export function section(bytes: Uint8Array, start: number, length: number, what: string): Uint8Array {
  if (!(start >= 0 && length >= 0 && start + length <= bytes.length)) {
    throw truncated(what, length, bytes.length - start);
  }
  return bytes.subarray(start, start + length);
}

export function totalLength(chunks: readonly Uint8Array[]): number {
  return chunks.reduce((total, chunk) => total + chunk.length, 0);
}

export function concatenate(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(totalLength(chunks));
  let position = 0;
  for (const chunk of chunks) {
    whole.set(chunk, position);
    position += chunk.length;
  }
  return whole;
}

/** One character for each byte. `TextDecoder` has no such encoding: its "latin1" is Windows-1252. */
export function decodeLatin1(bytes: Uint8Array): string {
  let text = '';
  for (let start = 0; start < bytes.length; start += 4096) {
    text += String.fromCharCode(...bytes.subarray(start, start + 4096));
  }
  return text;
}

export function encodeLatin1(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** A copy with the byte order of each entry reversed. */
export function swapBytes(bytes: Uint8Array, entrySize: number): Uint8Array {
  const swapped = new Uint8Array(bytes.length);
  // Whole words of 32 bits are reversed at once. Those of an entry of 64 bits also change places.
  const words = new Uint32Array(
    swapped.buffer,
    0,
    entrySize < 2 || entrySize > 8 ? 0 : Math.floor(bytes.length / 8) * 2,
  );
  const [view, partner] = [viewOf(bytes), entrySize === 8 ? 1 : 0];
  for (let i = 0; i < words.length; i++) {
    const word = view.getUint32(4 * (i ^ partner));
    words[i] = entrySize === 2 ? (word << 16) | (word >>> 16) : word;
  }
  // Sizes are powers of two, so the XOR mirrors a position within its entry.
  for (let i = words.byteLength; i < bytes.length; i++) swapped[i] = bytes[i ^ (entrySize - 1)];
  return swapped;
}

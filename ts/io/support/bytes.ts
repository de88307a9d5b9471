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
  const last = entrySize - 1;
  // Sizes are powers of two, so the XOR mirrors a position within its entry.
  for (let i = 0; i < bytes.length; i++) swapped[i] = bytes[i ^ last];
  return swapped;
}

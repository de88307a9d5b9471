// Masks and the kinds of gaps are mostly one value, which is passed over four bytes at a time.

export function viewOfBytes({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

/** The position, up to `end`, at which the bytes stop repeating a word of four. That may be three before one differs. */
export function skipWords(bytes: DataView, word: number, from: number, end: number): number {
  while (from + 4 <= end && bytes.getInt32(from, true) === word) from += 4;
  return from;
}

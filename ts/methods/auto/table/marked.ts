import { skipWords, viewOfBytes } from '../../../base/bytes.js';
import type { Run } from '../../../pipeline/run.js';

/** Visits the rows whose byte is not 0: the gaps among a variable's states, or the filled entries. It skips the rest. */
export function forEachMarked(bytes: Uint8Array, run: Run, visit: (row: number) => void): Promise<void> {
  const words = viewOfBytes(bytes);
  return run.inSlices(bytes.length, (start, end) => {
    for (let row = skipWords(words, 0, start, end); row < end; row = skipWords(words, 0, row + 1, end)) {
      if (bytes[row] !== 0) visit(row);
    }
  });
}

// Each row of a PNG image is stored as its difference from a prediction, after a byte that says which.
import { skipWords, viewOfBytes } from '../../../base/bytes.js';
import { malformed } from '../../support/refusals.js';

const [NONE, SUB, UP, AVERAGE, PAETH] = [0, 1, 2, 3, 4];

/** Whichever of the three is nearest to the plane through them. A photo's bytes would defeat the guessing of branches. */
function paeth(left: number, above: number, corner: number): number {
  const toLeft = Math.abs(above - corner);
  const toAbove = Math.abs(left - corner);
  const toCorner = Math.abs(left + above - 2 * corner);
  const aboveWins = (toAbove - toLeft) >> 31;
  const nearer = left ^ ((left ^ above) & aboveWins);
  const cornerWins = (toCorner - (toLeft ^ ((toLeft ^ toAbove) & aboveWins))) >> 31;
  return nearer ^ ((nearer ^ corner) & cornerWins);
}

/** Bytes are undone so many at a time, and no fewer are copied. */
const STRETCH = 128;

type Undo = (row: Uint8Array, above: Uint8Array, step: number, from: number, end: number) => void;

const addAbove: Undo = (row, above, _, from, end) => {
  for (let i = from; i < end; i++) row[i] += above[i];
};

const addPaeth: Undo = (row, above, step, from, end) => {
  for (let i = from; i < end; i++) row[i] += paeth(row[i - step], above[i], above[i - step]);
};

/**
 * For the filters that predict the byte above wherever the last `step` bytes are as above. There a run of zeros repeats
 * the row above, which is most of a mask or a drawing.
 */
function undoFromAbove(row: Uint8Array, above: Uint8Array, step: number, undo: Undo): void {
  const [words, { length }] = [viewOfBytes(row), row];
  for (let from = step, end; from < length; from = end) {
    end = skipWords(words, 0, from, length);
    let repeats = end > from + STRETCH;
    for (let i = from - step; repeats && i < from; i++) repeats = row[i] === above[i];
    if (repeats) row.set(above.subarray(from, end), from);
    else undo(row, above, step, from, (end = Math.min(Math.max(end, from + STRETCH), length)));
  }
}

/** Undoes a row's filter in place. `step` is the distance in bytes to the pixel on the left. */
export function unfilter(filter: number, row: Uint8Array, above: Uint8Array, step: number): void {
  const { length } = row;
  if (filter === SUB) for (let i = step; i < length; i++) row[i] += row[i - step];
  else if (filter === UP) undoFromAbove(row, above, 0, addAbove);
  else if (filter === AVERAGE) {
    for (let i = 0; i < step; i++) row[i] += above[i] >> 1;
    for (let i = step; i < length; i++) row[i] += (row[i - step] + above[i]) >> 1;
  } else if (filter === PAETH) {
    for (let i = 0; i < step; i++) row[i] += above[i];
    undoFromAbove(row, above, step, addPaeth);
  } else if (filter !== NONE) throw malformed('The file is damaged: a row has an unknown filter.');
}

/** Rows of `rowBytes`, each against the one above. That packs nearly as well as the best filter, and is the quickest. */
export function filterRows(bytes: Uint8Array, rowBytes: number): Uint8Array {
  const filtered = new Uint8Array(bytes.length + bytes.length / rowBytes);
  filtered.set(bytes.subarray(0, rowBytes), 1);
  for (let from = rowBytes, to = rowBytes + 1; from < bytes.length;) {
    filtered[to++] = UP;
    for (const end = from + rowBytes; from < end; from++) filtered[to++] = bytes[from] - bytes[from - rowBytes];
  }
  return filtered;
}

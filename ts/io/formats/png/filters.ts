// Each row of a PNG image is stored as its difference from a prediction, after a byte that says which.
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

/** Undoes a row's filter in place. `step` is the distance in bytes to the pixel on the left. */
export function unfilter(filter: number, row: Uint8Array, above: Uint8Array, step: number): void {
  const { length } = row;
  if (filter === SUB) for (let i = step; i < length; i++) row[i] += row[i - step];
  else if (filter === UP) for (let i = 0; i < length; i++) row[i] += above[i];
  else if (filter === AVERAGE) {
    for (let i = 0; i < step; i++) row[i] += above[i] >> 1;
    for (let i = step; i < length; i++) row[i] += (row[i - step] + above[i]) >> 1;
  } else if (filter === PAETH) {
    for (let i = 0; i < step; i++) row[i] += above[i];
    for (let i = step; i < length; i++) row[i] += paeth(row[i - step], above[i], above[i - step]);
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

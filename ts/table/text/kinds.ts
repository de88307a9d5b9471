import { commonest } from '../collections.js';
import { splitStamp } from '../time/dates.js';
import { isGap, parseAnyNumber } from './numbers.js';

/** What a cell or a column holds. A `date` may have a time of day too; a `clock` has no date. */
export type CellKind = 'empty' | 'number' | 'date' | 'clock' | 'text';

/** No number or date is longer, and the patterns are spared hostile lengths. */
const LONGEST_TYPED_CELL = 400;
const LEAST_CODES = 5;

export function kindOf(cell: string): CellKind {
  if (cell.length > LONGEST_TYPED_CELL) return 'text';
  if (isGap(cell)) return 'empty';
  if (parseAnyNumber(cell) !== undefined) return 'number';
  const fields = splitStamp(cell);
  if (!fields) return 'text';
  return fields.a === undefined ? 'clock' : 'date';
}

/** Text must outnumber the rest, so that a stray word is reported later instead of disqualifying its column. */
export function kindOfColumn(cells: readonly string[]): CellKind {
  const kinds = cells.map(kindOf).filter((kind) => kind !== 'empty');
  const typed = commonest(kinds.filter((kind) => kind !== 'text'));
  // Codes, such as those of tickets, may be mostly digits.
  const codes = new Set(cells.filter((cell) => /^[a-z].*\d/i.test(cell.slice(0, 40)) && kindOf(cell) === 'text'));
  if (typed.item === 'number' && codes.size >= Math.max(LEAST_CODES, 0.1 * kinds.length)) return 'text';
  if (typed.item && 2 * typed.count >= kinds.length) return typed.item;
  return kinds.length > 0 ? 'text' : 'empty';
}

export function isTemporal(kind: CellKind): boolean {
  return kind === 'date' || kind === 'clock';
}

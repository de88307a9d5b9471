import { quoted, type Warn } from '../messages.js';
import type { Texts } from './texts.js';

/** With this many rows to a label on average, a label with one row stands out. */
const USUAL_ROWS_PER_LABEL = 8;
/** So it does in a small table, if every other label has this many. */
const LEAST_ROWS_PER_LABEL = 3;

/** A label without what a slip of the hand changes: case, spaces, leading zeros, and punctuation at its ends. */
export function plainLabel(label: string): string {
  return label
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\s+|^0+(?=\d)|^[.,;:'"`_]{1,3}(?!\d)|[.,;:!?'"`_*]{1,3}$/g, '');
}

/** A sentence that names two labels of a column which differ only so, if there are any. */
export function findLookalikes(table: Texts, column: number): string | undefined {
  const seen = new Map<string, string>();
  for (const label of table.labels(column).levels) {
    const plain = plainLabel(label);
    const other = plain === '' ? undefined : seen.get(plain);
    if (other !== undefined) return `Column ${table.title(column)} has both ${quoted(other)} and ${quoted(label)}.`;
    seen.set(plain, label);
  }
  return undefined;
}

/** For a column whose labels each have a series or a slice of their own. */
export function warnOfMistypedKeys(table: Texts, column: number, warn: Warn): void {
  const lookalikes = findLookalikes(table, column);
  if (lookalikes) warn(`${lookalikes} They are two labels.`);
  else warnOfLoneLabel(table, column, warn);
}

/** A slip in one cell makes a label of its own, for which a whole slice would then be estimated. */
function warnOfLoneLabel(table: Texts, column: number, warn: Warn): void {
  const { codes, levels, firsts } = table.labels(column);
  const counts = new Int32Array(levels.length);
  for (const code of codes) counts[code]++;
  const lone = counts.indexOf(1);
  const isOnly = levels.length > 2 && counts.every((count, level) => level === lone || count >= LEAST_ROWS_PER_LABEL);
  if (lone >= 0 && (isOnly || codes.length >= USUAL_ROWS_PER_LABEL * levels.length))
    warn(`${table.place(firsts[lone], column)}: no other row has ${quoted(levels[lone])}. Is it mistyped?`);
}

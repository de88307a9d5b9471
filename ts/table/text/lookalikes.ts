import { quoted } from '../messages.js';
import type { Texts } from './texts.js';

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

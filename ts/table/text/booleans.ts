import { isGap } from './numbers.js';

/** A column's own spellings of false and of true. */
export type Words = readonly [no: string, yes: string];

const PAIRS = ['false true', 'no yes', 'f t', 'n y', 'falsch wahr', 'nein ja', 'faux vrai', 'non oui'].map((pair) =>
  pair.split(' '),
);

/** The words of a column, from its distinct cells. Both must occur: beside "yes" alone, an empty cell means no. */
export function booleanWords(cells: readonly string[]): Words | undefined {
  const words = cells.filter((cell) => !isGap(cell));
  const pair = PAIRS.find((both) => words.every((word) => both.includes(word.toLowerCase())));
  const [no, yes] = [0, 1].map((value) => words.find((word) => word.toLowerCase() === pair?.[value]));
  return no !== undefined && yes !== undefined ? [no, yes] : undefined;
}

/** 0 or 1, or NaN for a gap, for a cell of the column that has these words. */
export function parseBoolean(cell: string, words: Words): number {
  return isGap(cell) ? NaN : Number(cell.toLowerCase() === words[1].toLowerCase());
}

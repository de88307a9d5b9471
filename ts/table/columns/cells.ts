// A field's cells, sorted into numbers, words and gaps.
import type { Field } from '../records.js';
import { isGap, parseAnyNumber, parseNumber } from '../text/numbers.js';
import { isDate } from '../text/record-texts.js';
import { visible } from '../text/texts.js';

/** A text that is no plain number, with the records that have it. */
export interface Word {
  text: string;
  records: number[];
}

export interface Cells {
  /** For each record; NaN where it has no finite number. */
  numbers: Float64Array;
  numberCount: number;
  words: Word[];
  /** The records that have a gap beyond doubt. */
  blankCount: number;
  /** The records whose gap is marked by a value of the option `missing`. */
  marked: number[];
  /** Whether a whole number is typed with a leading zero. */
  hasLeadingZeros: boolean;
  /** Whether a cell is neither a number nor a text, as a date or an object is. */
  hasOthers: boolean;
}

/** Marks of a gap that may as well be answers: no pets, not applicable, North America. */
const DOUBTFUL = /^(?:none|nil|n\/a|n\.a\.|na)$/i;
/** Detected, but too little to measure. */
const TRACE = /^(?:t|tr|trace|bdl|<\s?(?:lod|loq|m?dl))$/i;
const LIMIT = /^(?<sign>[<>]=?|[≤≥])\s*(?<limit>[-\d.,].{0,20})$|^(?<top>\d.{0,20}?)\s?\+$/;

export function isDoubtful(text: string): boolean {
  return DOUBTFUL.test(text);
}

export function sortCells({ cells, isInstant }: Field, missing: readonly (number | string)[]): Cells {
  const markers = new Set(missing.map((marker) => (typeof marker === 'string' ? marker.trim().toLowerCase() : marker)));
  for (const marker of missing) {
    const value = typeof marker === 'string' ? parseNumber(marker.trim(), '.') : marker;
    if (value !== undefined) markers.add(value).add(Math.fround(value));
  }
  const numbers = new Float64Array(cells.length).fill(NaN);
  const sorted = {
    numberCount: 0,
    blankCount: 0,
    marked: new Array<number>(),
    hasLeadingZeros: false,
    hasOthers: false,
  };
  const words = new Map<string, number[]>();
  const addWord = (text: string, record: number): void => {
    if (markers.has(text.toLowerCase())) sorted.marked.push(record);
    else if (!words.get(text)?.push(record)) words.set(text, [record]);
  };
  const addNumber = (value: number, record: number): void => {
    if (Number.isNaN(value)) sorted.blankCount++;
    else if (markers.size > 0 && markers.has(value)) sorted.marked.push(record);
    else if (!Number.isFinite(value)) addWord(String(value), record);
    else [numbers[record], sorted.numberCount] = [value, sorted.numberCount + 1];
  };
  const addText = (text: string, record: number): void => {
    const value = words.has(text) || isDoubtful(text) || /^\d{16}/.test(text) ? undefined : parseNumber(text, '.');
    sorted.hasLeadingZeros ||= value !== undefined && /^0\d+$/.test(text);
    if (value === undefined) addWord(visible(text), record);
    else addNumber(value, record);
  };

  for (let record = 0; record < cells.length; record++) {
    const cell = cells[record];
    if (typeof cell === 'number' && !isInstant) addNumber(cell, record);
    else if (typeof cell === 'string') addText(cell.trim(), record);
    else if (cell === null || cell === undefined) sorted.blankCount++;
    else if (typeof cell === 'bigint' || typeof cell === 'boolean') addText(String(cell), record);
    else if (isDate(cell) && Number.isNaN(cell.getTime())) sorted.blankCount++;
    else sorted.hasOthers = true;
  }
  return { ...sorted, numbers, words: [...words].map(([text, records]) => ({ text, records })) };
}

/** What a word says among numbers. */
export type Reading = { kind: 'gap' | 'infinite' } | { kind: 'below' | 'above'; limit: number } | { kind: 'trace' };

/** Undefined for a word that has no meaning among numbers. */
export function readingOf(text: string): Reading | undefined {
  if (isGap(text)) return { kind: 'gap' };
  if (/^-?Infinity$/.test(text)) return { kind: 'infinite' };
  if (TRACE.test(text)) return { kind: 'trace' };
  const parts: Partial<Record<string, string>> = LIMIT.exec(text)?.groups ?? {};
  const { sign = '>', limit, top } = parts;
  const typed = limit ?? top;
  const value = typed === undefined ? undefined : parseAnyNumber(typed);
  if (value === undefined || !Number.isFinite(value)) return undefined;
  return { kind: /[<≤]/.test(sign) ? 'below' : 'above', limit: value };
}

/** The distinct numbers, or the first `most` + 1 of them. */
export function distinctNumbers({ numbers }: Cells, most: number): number[] {
  const distinct = new Set<number>();
  for (const value of numbers) if (!Number.isNaN(value) && distinct.add(value).size > most) break;
  return [...distinct];
}

export function countOf(words: readonly Word[]): number {
  return words.reduce((sum, { records }) => sum + records.length, 0);
}

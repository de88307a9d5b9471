import { findLastIndex } from '../../../base/portable.js';
import { readingOf } from '../../../table/columns/cells.js';
import { isTemporal, kindOf, type CellKind } from '../../../table/text/kinds.js';
import { isGap, isInteger, parseAnyNumber } from '../../../table/text/numbers.js';
import { namesIdentifier, namesTime } from '../../../table/text/names.js';

/** The top of a table. Both are positions among the rows that `findHeader` was given. */
export interface Top {
  header: number | undefined;
  firstData: number;
}

type Row = readonly string[];

/** The most rows of export details, such as "Interval,5", that are looked past for a header. */
const LOOKAHEAD = 30;

/** Tells titles, names and units from data, by how each of the first `rows` fits the `kinds` of the columns. */
export function findHeader(rows: readonly Row[], kinds: readonly CellKind[], expected: boolean | undefined): Top {
  const fits = rows.map((row) => fit(row, kinds));
  const isHeading = (at: number): boolean => fits[at].matches === 0 && isWideEnough(rows[at], kinds);
  const isDetail = (at: number): boolean =>
    filled(rows[at]).length <= 2 &&
    kindOf(rows[at][0]) === 'text' &&
    rows.slice(at + 1, at + LOOKAHEAD).some((_, next) => isHeading(at + 1 + next) && fits[at + 1 + next].misses > 0);
  let firstData = fits.findIndex(({ isData }, at) => isData && !isDetail(at));
  if (firstData < 0) return { header: undefined, firstData: rows.length };

  // Names are more often distinct than the groups above them or the units below them.
  let header: number | undefined;
  const distinct = (at: number): number => new Set(filled(rows[at])).size;
  for (let at = 0; at < firstData && expected !== false; at++) {
    const isNames = isWideEnough(rows[at], kinds) && !fits[at].hasTime;
    if (isNames && (header === undefined || distinct(at) > distinct(header))) header = at;
  }
  if (header === undefined && (expected ?? isNumericHeader(rows.slice(firstData), kinds))) header = firstData++;

  // Units come once. A sample may have no number, but its labels and its limits are like those below it.
  const isSample = (at: number): boolean => {
    const isUsual = (cell: string, column: number): boolean =>
      rows.slice(at + 1).some((row) => row[column] === cell || areAlike(cell, row[column] ?? '')) ||
      (/\d/.test(cell) && (readingOf(cell) !== undefined || (kinds[column] === 'empty' && kindOf(cell) === 'number')));
    const isMiss = (cell: string, column: number): boolean =>
      !isGap(cell) && !['text', 'empty'].includes(kinds[column]) && !isUsual(cell, column);
    const cells = rows[at];
    return (
      cells.length >= kinds.length &&
      !cells.some(isMiss) &&
      cells.some((cell, column) => !isGap(cell) && isUsual(cell, column))
    );
  };
  // A faulty first row of data has to be reported, and not passed over as a title or as units.
  const isFaulty = (at: number): boolean =>
    header === undefined
      ? fits[at].matches > 0 && isWideEnough(rows[at], kinds)
      : at > header && (fits[at].matches > 0 || isSample(at));
  while (firstData > 0 && isFaulty(firstData - 1)) firstData--;
  return { header, firstData };
}

/** Whether two texts are labels of one pattern, such as S-104 and S-98. */
export function areAlike(first: string, second: string): boolean {
  const [one, other] = [first, second].map((text) => text.replace(/\d+/g, '0'));
  return one === other && /\p{L}/u.test(one) && one.includes('0');
}

/** Whether cells are three or more years in rising order, as statistical offices head their columns. */
export function areYears(cells: Row): boolean {
  const isNext = (cell: string, at: number): boolean =>
    at === 0 || (cell > cells[at - 1] && Number(cell) - Number(cells[at - 1]) <= 10);
  return cells.length >= 3 && cells.every((cell, at) => /^(?:1[89]|2[01])\d\d$/.test(cell) && isNext(cell, at));
}

function filled(row: Row): string[] {
  return row.filter((cell) => !isGap(cell));
}

function isWideEnough(row: Row, kinds: readonly CellKind[]): boolean {
  const used = kinds.filter((kind) => kind !== 'empty').length;
  const count = filled(row).length;
  return 2 * count >= used && (count > 1 || used === 1 || (row.length === 2 && row[0] === ''));
}

interface Fit {
  /** Among the columns of numbers and dates, the cells that hold what their column does, and those that do not. */
  matches: number;
  misses: number;
  /** Whether it has a timestamp where the data has. */
  hasTime: boolean;
  isData: boolean;
}

function fit(row: Row, kinds: readonly CellKind[]): Fit {
  let [matches, misses, times] = [0, 0, 0];
  kinds.forEach((kind, column) => {
    const found = kindOf(row[column] ?? '');
    if (kind === 'text' || kind === 'empty' || found === 'empty') return;
    if (found !== kind) misses++;
    else matches++;
    if (found === kind && isTemporal(kind)) times++;
  });
  const isFull = row.length > findLastIndex(kinds, (kind) => kind !== 'empty');
  const isAllGaps = row.every(isGap) && row.some((cell) => /^nan?$/i.test(cell));
  const hasTime = times > 0;
  const isData = isFull && (kinds.some(isTemporal) ? hasTime : matches > misses || isAllGaps);
  return { matches, misses, hasTime, isData };
}

/** Whether the first row names its columns with numbers, as pandas does and as sensor numbers do. */
function isNumericHeader([first, ...rest]: readonly Row[], kinds: readonly CellKind[]): boolean {
  const numeric = (row: Row): string[] => row.filter((cell, column) => kinds[column] === 'number' && cell !== '');
  const names = numeric(first).filter((cell, at) => at > 0 || kindOf(cell) === 'number');
  if (rest.length === 0 || !names.every(isInteger) || new Set(names).size < names.length) return false;
  if ((areYears(names) || areYears([...names].reverse())) && !areYears(numeric(rest[0]))) return true;
  if (namesTime(first[0]) || (kinds[0] !== 'empty' && namesIdentifier(first[0]))) return true;
  if (first[0] === '') return kinds[0] === 'text' || rest.every((row, at) => row[0] === String(at));
  if (names.length < 3 || kinds.some((kind) => kind === 'text' || isTemporal(kind))) return false;

  const counts = names.every((cell, at) => Number(cell) === Number(names[0]) + at) && /^[01]$/.test(names[0]);
  if (counts) return !rest.some((row) => filled(row).length > 1 && filled(row).every(isInteger));
  const least = names.reduce((min, cell) => Math.min(min, Number(cell)), Infinity);
  const isFarBelow = (cell: string): boolean => 10 * Math.abs(parseAnyNumber(cell) ?? 0) < least;
  return least >= 1000 && rest.length >= 10 && rest.every((row) => filled(row).every(isFarBelow));
}

// The part that each column plays: a quantity, a category, or something to carry along.
import { DtnnError } from '../../base/errors.js';
import { countOf, distinctNumbers, isDoubtful, readingOf, type Cells, type Word } from './cells.js';
import { isUnnamed } from '../keys.js';
import { quoted } from '../messages.js';
import type { CarriedColumn, Kind } from '../table.js';
import { isTemporal, type CellKind } from '../text/kinds.js';
import {
  namesCode,
  namesComment,
  namesCounter,
  namesGroup,
  namesPosition,
  namesRemark,
  namesSubject,
  namesTime,
} from '../text/names.js';
import type { KnownColumn } from './variable.js';

/** A category's `words` are its answers. Its other words are gaps. */
export type Role =
  { as: 'number' } | { as: 'category'; words: Word[] } | { as: 'carried'; reason: CarriedColumn['reason'] };

/** A column, with all that is known of it. */
export interface Candidate {
  name: string;
  cells: Cells;
  /** What a sample of its cells look like. */
  looks: CellKind;
  isFirst: boolean;
  kind?: Kind;
  /** As a model knows it. */
  known?: KnownColumn;
}

/** What the table as a whole shows. */
export interface Setting {
  hasTime: boolean;
  /** The doubtful words, in lower case, that stand among measurements and so are this table's way to write a gap. */
  gapWords: ReadonlySet<string>;
  /** Whether the table has gaps that are written in another way than by a doubtful word among answers. */
  hasOtherGaps: boolean;
}

/** Each level of a category is a variable of its own to the estimators. */
const MOST_LEVELS = 256;
/** Whole numbers with no more distinct values may be the answers to a question. */
const MOST_ANSWERS = 12;
/** In a series, more distinct numbers with leading zeros are a padded quantity, such as a bearing of 090. */
const MOST_CODES_IN_SERIES = 32;
/** Under a name that does not say so, a shorter run of 1, 2, 3 may be chance. */
const LEAST_COUNTED_ROWS = 10;
/** So many distinct words among numbers are no slips, but codes such as those of tickets. */
const LEAST_CODES = 5;

const carried = (reason: CarriedColumn['reason']): Role => ({ as: 'carried', reason });

/** `namesGaps` says that the caller has named the texts that mark gaps. */
export function settingOf(columns: readonly Cells[], hasTime: boolean, namesGaps: boolean): Setting {
  const measured = namesGaps ? [] : columns.filter((cells) => cells.numberCount > 0 && !holdsAnswers(cells));
  const gapWords = new Set(
    measured.flatMap(({ words }) => words.map(({ text }) => text.toLowerCase())).filter(isDoubtful),
  );
  // Empty remarks are no gaps, and a column with no reading at all tells nothing of how gaps are written.
  const hasGaps = (cells: Cells): boolean =>
    cells.blankCount + cells.marked.length > 0 &&
    (cells.numberCount > 0 || cells.words.some(({ records }) => records.length > 1));
  return { hasTime, gapWords, hasOtherGaps: namesGaps || gapWords.size > 0 || columns.some(hasGaps) };
}

function holdsAnswers(cells: Cells): boolean {
  const distinct = distinctNumbers(cells, MOST_ANSWERS);
  return distinct.length <= Math.min(MOST_ANSWERS, cells.numberCount / 3) && distinct.every(Number.isInteger);
}

/** Whether "None" or "N/A" is what somebody answered. */
function isAnswer(text: string, cells: Cells, { gapWords, hasOtherGaps }: Setting): boolean {
  if (gapWords.has(text.toLowerCase())) return false;
  if (cells.numberCount === 0) return hasOtherGaps || /^n(?:one|il)$/i.test(text);
  return cells.blankCount + cells.marked.length > 0 && holdsAnswers(cells) && !/^na$/i.test(text);
}

export function roleOf(column: Candidate, setting: Setting): Role {
  const { name, cells, looks, kind, known } = column;
  if (known) {
    const { levels } = known;
    if (!levels) return { as: 'number' };
    return { as: 'category', words: cells.words.filter(({ text }) => !isDoubtful(text) || levels.includes(text)) };
  }
  const words = cells.words.filter(({ text }) => !isDoubtful(text) || isAnswer(text, cells, setting));
  if (cells.hasOthers || isTemporal(looks)) return carried('other');
  if (cells.numberCount === 0 && words.every(({ text }) => isDoubtful(text))) return carried('empty');

  const readings = cells.numberCount + countOf(words);
  const levels = distinctNumbers(cells, MOST_LEVELS).length + words.length;
  const strays = words.filter(({ text }) => isDoubtful(text) || !readingOf(text));
  const isText = cells.numberCount === 0 || strays.length > 0;
  if (kind === 'class' && levels <= MOST_LEVELS && (isText || cells.hasLeadingZeros)) return { as: 'category', words };
  if (kind === 'class' && isText) {
    const message = `The option \`kinds\` takes ${quoted(name)} for classes, but it has over ${MOST_LEVELS} different values.`;
    throw new DtnnError('INVALID_OPTION', message);
  }
  if (kind) return { as: 'number' };

  const isRepeated = levels <= MOST_LEVELS && 2 * levels <= readings + 1;
  const asLabels = (otherwise: CarriedColumn['reason']): Role => {
    // Beside "yes" alone, an empty cell means no.
    const isOneSite = namesGroup(name) && readings > 1 && cells.blankCount === 0;
    if (levels === 1 && isText && !isOneSite) return carried('constant');
    return isRepeated ? { as: 'category', words } : carried(otherwise);
  };
  if (setting.hasTime ? namesRemark(name) : namesComment(name)) return carried('text');
  if (setting.hasTime && (namesPosition(name) || (namesTime(name) && rises(cells)))) return carried('other');
  if (countsRows(column)) return carried('identifier');
  const isWhole = cells.numbers.every((value) => !(value % 1));
  const isPadded = cells.hasLeadingZeros && (!setting.hasTime || levels <= MOST_CODES_IN_SERIES);
  if (isWhole && (namesSubject(name) || namesCode(name) || isPadded)) return asLabels('identifier');
  if (!isText) return { as: 'number' };

  const areAnswers =
    levels <= MOST_ANSWERS && strays.every(({ records, text }) => records.length > 1 || isDoubtful(text));
  const areSlips = cells.numberCount >= countOf(strays) && !areAnswers && !areCodes(strays, readings);
  if (areSlips) return { as: 'number' };
  const hasSpaces = words.some(({ text }) => text.includes(' '));
  return asLabels(hasSpaces && !namesGroup(name) ? 'text' : 'identifier');
}

function areCodes(strays: readonly Word[], readings: number): boolean {
  const codes = strays.filter(({ text }) => /^[a-z].*\d|^\d{16}/i.test(text.slice(0, 40)));
  return codes.length >= Math.max(LEAST_CODES, 0.1 * readings) || codes.some(({ text }) => /^\d+$/.test(text));
}

function rises({ numbers }: Cells): boolean {
  const known = numbers.filter((value) => !Number.isNaN(value));
  return known.filter((value, at) => value < known[at - 1]).length < known.length / 10;
}

function countsRows({ name, cells: { numbers, numberCount }, isFirst }: Candidate): boolean {
  const isNamed = namesCounter(name) || (isFirst && isUnnamed(name));
  if (!(isNamed || (isFirst && numberCount >= LEAST_COUNTED_ROWS)) || !numbers.every(Number.isInteger)) return false;
  if (isNamed) return 10 * new Set(numbers).size >= 9 * numberCount;
  return numbers.every((value, at) => at === 0 || Math.abs(value - numbers[at - 1]) === 1) && numbers[0] !== numbers[2];
}

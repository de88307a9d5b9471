import { ambiguous, malformed } from '../support/refusals.js';
import { parseBoolean, type Words } from '../../table/text/booleans.js';
import { decimalPlaces, isInteger, parseAnyNumber, parseNumber } from '../../table/text/numbers.js';
import { spread } from '../../table/collections.js';
import { wordsOf } from './layout/columns.js';
import type { Frame } from './layout/frame.js';
import { quoted, type Warn } from '../../table/messages.js';
import type { DecimalMark } from '../../table/text/numbers.js';

export interface Values {
  /** A record's values lie together, in the order of the columns. NaN is a gap. */
  cells: Float64Array;
  mark: DecimalMark;
  /** The most decimal places that a cell has. */
  places: number;
  /** For each column, its words if it holds true and false, which are 1 and 0. */
  words: (Words | undefined)[];
  /** Whether every number is typed as a whole one of moderate size. */
  isWhole: boolean;
  /** Whether there is no number but a bare 0. */
  isBlank: boolean;
}

const EITHER_MARK = /^-?[1-9]\d{0,2}[.,]\d{3}$/;
const MARK_NAMES = { '.': 'point', ',': 'comma' };

export function readValues(
  frame: Frame,
  columns: readonly number[],
  given: DecimalMark | undefined,
  warn: Warn,
): Values {
  const mark = given ?? detectMark(frame, columns, warn);
  const cells = new Float64Array(frame.rows.length * columns.length);
  const words = columns.map((column) => wordsOf(frame, column));
  let [places, largest, position] = [0, 0, 0];
  for (let record = 0; record < frame.rows.length; record++) {
    for (let index = 0; index < columns.length; index++) {
      const cell = frame.cell(record, columns[index]);
      const own = words[index];
      const value = cell === '' ? NaN : own ? parseBoolean(cell, own) : parseNumber(cell, mark);
      if (value === undefined) throw notANumber(frame.place(record, columns[index]), cell, mark);
      cells[position++] = value;
      if (Number.isNaN(value)) continue;
      if (!own) places = Math.max(places, decimalPlaces(cell, mark));
      largest = Math.max(largest, Math.abs(value));
    }
  }
  warnOfCutNumber(frame, columns, mark, warn);
  const isBare = places === 0;
  return {
    cells,
    mark,
    places,
    words,
    isWhole: isBare && largest > 0 && largest < 2 ** 30,
    isBlank: isBare && largest === 0,
  };
}

export function notANumber(place: string, cell: string, mark: DecimalMark): Error {
  const advice =
    parseAnyNumber(cell) === undefined
      ? '. Correct it, or leave the cell empty to make it a gap.'
      : ` with a decimal ${MARK_NAMES[mark]}. Use one decimal mark throughout, or name it with \`decimal\`.`;
  return malformed(`${place}: ${quoted(cell)} is not a number${advice}`);
}

/** The first cell that only one mark can read decides. Nearly always there is one; what is left is all like 1.234. */
export function detectMark(frame: Frame, columns: readonly number[], warn: Warn): DecimalMark {
  let doubtful: { record: number; column: number; cell: string } | undefined;
  let hasIntegers = false;
  for (let record = 0; record < frame.rows.length; record++) {
    for (const column of columns) {
      const cell = frame.cell(record, column);
      if (doubtful && EITHER_MARK.test(cell)) continue;
      if (!cell.includes('.') && !cell.includes(',')) {
        hasIntegers ||= isInteger(cell);
        continue;
      }
      const [point, comma] = [parseNumber(cell, '.'), parseNumber(cell, ',')];
      if ((point === undefined) !== (comma === undefined)) return point === undefined ? ',' : '.';
      if (Number.isFinite(point)) doubtful ??= { record, column, cell };
    }
  }
  const usual = frame.sheet.delimiter.startsWith(';') ? ',' : '.';
  if (!doubtful) return usual;

  const { record, column, cell } = doubtful;
  const typed = cell.includes('.') ? '.' : ',';
  const isCommaSeparated = frame.sheet.delimiter.startsWith(',');
  if (typed === '.' && isCommaSeparated) return '.';
  const place = `${frame.place(record, column)}: ${quoted(cell)}`;
  // Three decimals on every number is a fixed format. Beside whole numbers, the mark may as well part thousands.
  const mark = isCommaSeparated ? '.' : !hasIntegers || (typed === '.' && usual === '.') ? typed : undefined;
  const reading = (as: DecimalMark): string => String(parseNumber(cell, as));
  if (mark === undefined) {
    throw ambiguous(
      `${place} may be ${reading('.')} or ${reading(',')}. Set \`decimal\` to "." for the first, or to "," for the second.`,
    );
  }
  const other = mark === '.' ? ',' : '.';
  warn(`${place} was read as ${reading(mark)}. If it is ${reading(other)}, set \`decimal\` to "${other}".`);
  return mark;
}

/** A file cut inside its last number is still a table. The only trace is a number shorter than all those above it. */
export function warnOfCutNumber(frame: Frame, columns: readonly number[], mark: DecimalMark, warn: Warn): void {
  const { sheet, rows } = frame;
  const row = rows[rows.length - 1];
  const column = sheet.width(row) - 1;
  if (sheet.lineEnd(row) !== '' || !columns.includes(column)) return;
  const placesAt = (at: number): number => decimalPlaces(sheet.cell(at, column), mark);
  const above = spread(rows, 100).filter((other) => other !== row && /\d/.test(sheet.cell(other, column)));
  if (above.length >= 5 && sheet.cell(row, column) !== '' && above.every((other) => placesAt(other) > placesAt(row))) {
    warn(
      `Line ${sheet.line(row)} ends in ${quoted(sheet.cell(row, column))}, with no line end. The file may be truncated.`,
    );
  }
}

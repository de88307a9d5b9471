// The columns of a text file or a worksheet.
import { readingOf, isDoubtful } from '../../../table/columns/cells.js';
import { range } from '../../../table/collections.js';
import type { Warn } from '../../../table/messages.js';
import type { FileHints } from '../../../table/records.js';
import { parseAnyNumber, parseNumber, type DecimalMark } from '../../../table/text/numbers.js';
import { withRowsOfGaps } from '../folded.js';
import { isDerived } from '../layout/columns.js';
import { findFrame, toLabel, type Frame } from '../layout/frame.js';
import { findColumns } from '../layout/layout.js';
import type { TableReadOptions } from '../options.js';
import type { Sheet } from '../text/sheet.js';
import { detectMark, notANumber, warnOfCutNumber } from '../values.js';
import { shapeOfSheet } from './shape.js';
import type { TableFile } from './types.js';

/** Where the records lie in a sheet, and how its numbers are typed. */
export interface Placement {
  rows: Int32Array;
  mark: DecimalMark;
}

/** As a number, a code would lose its leading zeros or its last digits. */
const CODE = /^0\d+$|^\d{16,}$/;

export function columnsOfSheet(
  sheet: Sheet,
  options: TableReadOptions,
  warn: Warn,
): Pick<TableFile, 'names' | 'columns' | 'holdsTensor'> & { hints: FileHints; placement: Placement } {
  const found = findFrame(sheet, options.header, warn, true);
  const shape = shapeOfSheet(found, options);
  const frame = shape === 'bare rows' ? withRowsOfGaps(found, warn) : found;
  const numeric = frame.columns.filter((column) => holdsNumbers(frame, column));
  const mark = options.decimal ?? detectMark(frame, numeric, warn);
  warnOfCutNumber(frame, numeric, mark, warn);

  const names = distinctNames(frame);
  const cellsOf = (column: number): TableFile['columns'][string] =>
    numeric.includes(column) ? numbersOf(frame, column, mark) : textsOf(frame, column);
  const named = (wanted: string | readonly string[] | undefined, option: string): string[] | undefined =>
    wanted === undefined ? undefined : findColumns(frame, [wanted].flat(), option).map((column) => names[column]);
  const { dateOrder, timeZone, period } = options;
  return {
    names,
    columns: Object.fromEntries(names.map((name, column) => [name, cellsOf(column)])),
    holdsTensor: shape === 'tensor',
    hints: {
      ...{ names, dateOrder, timeZone, period },
      lines: sheet.lines(frame.rows),
      keys: named(options.keys, 'keys'),
      values: named(options.value, 'value'),
      derived: names.filter((_, column) => isDerived(frame, column)),
    },
    placement: { rows: Int32Array.from(frame.rows), mark },
  };
}

/** Most of a column may be readings such as <0.5. */
function holdsNumbers(frame: Frame, column: number): boolean {
  if (frame.kinds[column] !== 'text') return frame.kinds[column] === 'number' || frame.kinds[column] === 'empty';
  return frame.sample(column).every((cell) => parseAnyNumber(cell) !== undefined || readingOf(cell) !== undefined);
}

function distinctNames({ names }: Frame): string[] {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return names.map((name, column) => {
    if (name !== '' && counts.get(name) === 1) return name;
    let own = name === '' ? `column ${column + 1}` : `${name} (${column + 1})`;
    while (counts.has(own)) own += ` (${column + 1})`;
    return own;
  });
}

/** A typed array, unless some cell is neither a number nor a gap beyond doubt. Such a cell stays text. */
function numbersOf(frame: Frame, column: number, mark: DecimalMark): Float64Array | (number | string | null)[] {
  const numbers = new Float64Array(frame.size);
  const words = new Map<number, string>();
  for (let record = 0; record < frame.size; record++) {
    const cell = frame.cell(record, column);
    const value = cell === '' ? NaN : parseNumber(cell, mark);
    if (value === undefined && parseAnyNumber(cell) !== undefined)
      throw notANumber(frame.place(record, column), cell, mark);
    const mayBeCode = (cell.startsWith('0') || cell.length > 15) && CODE.test(cell);
    if (value === undefined || mayBeCode || (Number.isNaN(value) && isDoubtful(cell))) words.set(record, toLabel(cell));
    else numbers[record] = value;
  }
  if (words.size === 0) return numbers;
  return Array.from(numbers, (value, record) => words.get(record) ?? (Number.isNaN(value) ? null : value));
}

function textsOf(frame: Frame, column: number): (string | null)[] {
  const labels = new Map<string, string | null>([['', null]]);
  return range(frame.size).map((record) => {
    const cell = frame.cell(record, column);
    if (!labels.has(cell)) labels.set(cell, toLabel(cell));
    return labels.get(cell) ?? null;
  });
}

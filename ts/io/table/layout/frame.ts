import { findLastIndex } from '../../../base/portable.js';
import { malformed } from '../../support/refusals.js';
import { withoutGuard } from '../text/formulas.js';
import { isTemporal, kindOf, kindOfColumn, type CellKind } from '../../../table/text/kinds.js';
import { isGap } from '../../../table/text/numbers.js';
import { readingOf } from '../../../table/columns/cells.js';
import { commonest, range, spread } from '../../../table/collections.js';
import { listed, quoted, type Warn } from '../../../table/messages.js';
import { SAMPLE_ROWS, Texts, visible } from '../../../table/text/texts.js';
import type { Sheet } from '../text/sheet.js';
import { areAlike, findHeader } from './header.js';
import { namesTotal } from '../../../table/text/names.js';

const MOST_TITLE_ROWS = 100;
const MOST_FOOTER_ROWS = 20;
const MOST_OMITTED_CELLS = 20;
const COMMENT = /^(?:#|```|\/\/)/;

/** The data in a sheet, apart from the titles, units, comments and totals around it. */
export class Frame extends Texts {
  readonly sheet: Sheet;
  /** The sheet's row for each record. */
  readonly rows: readonly number[];
  readonly kinds: readonly CellKind[];
  readonly hasHeader: boolean;
  /** The columns beside the table, which count as empty. */
  readonly asides: readonly number[];

  constructor(sheet: Sheet, rows: readonly number[], names: readonly string[] | undefined, width: number) {
    super(
      rows.length,
      range(width).map((column) => names?.[column] ?? ''),
    );
    this.sheet = sheet;
    this.rows = rows;
    this.hasHeader = names !== undefined;
    const kinds = columnKinds(sheet, rows, width);
    // Beyond a blank column after the last name lie notes, and no more of the table.
    const lastNamed = names ? findLastIndex(names, Boolean) : width;
    const edge = kinds.findIndex((kind, column) => kind === 'empty' && column > lastNamed);
    this.asides = range(width).filter((column) => edge >= 0 && column > edge && kinds[column] !== 'empty');
    this.kinds = kinds.map((kind, column) => (this.asides.includes(column) ? 'empty' : kind));
  }

  cell(record: number, column: number): string {
    return this.asides.includes(column) ? '' : this.sheet.cell(this.rows[record], column);
  }

  where(record: number): string {
    return `line ${this.sheet.line(this.rows[record])}`;
  }

  override title(column: number): string {
    return this.names[column] ? super.title(column) : this.sheet.columnTitle(column);
  }

  protected override label(cell: string): string {
    return toLabel(cell);
  }
}

export function toLabel(cell: string): string {
  return visible(withoutGuard(cell));
}

/** With `mayBeText`, a table need have no numbers, as a survey of answers has none. */
export function findFrame(sheet: Sheet, expectHeader: boolean | undefined, warn: Warn, mayBeText = false): Frame {
  const used = range(sheet.rowCount).filter((row) => !sheet.isBlank(row));
  // Rows without a number or a date say nothing of the data's width, and in a short table they can be the majority.
  const typical = spread(used, SAMPLE_ROWS).filter((row) => sheet.cells(row).some(isTyped));
  const width = commonest(typical.map((row) => sheet.width(row))).item;
  if (width === undefined && mayBeText) return frameOfText(sheet, used, expectHeader ?? true);
  if (width === undefined) throw noData();
  const full = typical.filter((row) => sheet.width(row) === width);
  const kinds = columnKinds(sheet, full.length > 1 ? full.slice(1) : full, width);

  const top = used.slice(0, MOST_TITLE_ROWS).map((row) => sheet.cells(row));
  const { header, firstData } = findHeader(top, kinds, expectHeader);
  if (firstData >= top.length) throw noData();
  const names = header === undefined ? undefined : columnNames(top[header], kinds);
  const isGuess = expectHeader === undefined && !kinds.some(isTemporal);
  if (header !== undefined && isGuess && top[header].every((cell) => kindOf(cell) !== 'text')) {
    warn(`Line ${sheet.line(used[header])} was taken as the column names. If it is data, give \`header: false\`.`);
  }

  const isAside = (row: number): boolean =>
    (sheet.width(row) < Math.max(width, 2) && COMMENT.test(sheet.cell(row, 0)) && !isGap(sheet.cell(row, 0))) ||
    (header !== undefined && isRepeatedHeader(sheet, row, top[header]));
  const below = used.slice(firstData).filter((row) => !isAside(row));
  const footer = below.splice(footerStart(sheet, below, kinds));
  if (below.length === 0) throw noData();
  const skipped = [...used.slice(0, firstData).filter((_, at) => at !== header), ...footer];
  if (skipped.length > 0) {
    const lines = skipped.map((row) => `${sheet.line(row)} (${quoted(sheet.cells(row).join(' ').trim())})`);
    warn(`Not read as data: line ${listed(lines)}.`);
  }

  const columnCount = Math.max(width, names ? findLastIndex(names, Boolean) + 1 : 1);
  // First a rough check, since finding the kinds takes time in proportion to rows times columns.
  checkWidths(sheet, below, columnCount - MOST_OMITTED_CELLS, columnCount);
  const frame = new Frame(sheet, below, names, columnCount);
  checkWidths(sheet, below, findLastIndex(frame.columns, (column) => isNeeded(frame, column)) + 1, columnCount);
  if (frame.asides.length > 0) {
    warn(`Not read as data: column ${listed(frame.asides.map((column) => frame.title(column)))}, beside the table.`);
  }
  return frame;
}

/** Without numbers to tell them apart, the first row is the names and all the others are data. */
function frameOfText(sheet: Sheet, used: readonly number[], hasHeader: boolean): Frame {
  const rows = used.slice(Number(hasHeader));
  if (rows.length === 0 || sheet.width(used[0]) < 2) throw noData();
  const width = sheet.width(used[0]);
  checkWidths(sheet, rows, width, width);
  return new Frame(sheet, rows, hasHeader ? sheet.cells(used[0]).map(toLabel) : undefined, width);
}

function noData(): Error {
  return malformed('The table has no rows of numbers, with commas, semicolons, tabs or pipes between their cells.');
}

function isTyped(cell: string): boolean {
  const kind = kindOf(cell);
  return kind !== 'text' && (kind !== 'empty' || /^nan$/i.test(cell));
}

function columnKinds(sheet: Sheet, rows: readonly number[], width: number): CellKind[] {
  const sample = spread(rows, SAMPLE_ROWS);
  return range(width).map((column) => {
    const cells = sample.map((row) => sheet.cell(row, column)).filter((cell) => !isGap(cell));
    // A column that is mostly gaps is searched for enough cells to judge by.
    for (let at = 0; cells.length < 10 && sample !== rows && at < rows.length; at++) {
      const cell = sheet.cell(rows[at], column);
      if (!isGap(cell)) cells.push(cell);
    }
    return kindOfColumn(cells);
  });
}

function columnNames(cells: readonly string[], kinds: readonly CellKind[]): string[] {
  // numpy.savetxt puts a hash before the header, and R gives its column of row names no cell there.
  const named = cells[0] === '#' && cells.length > kinds.length ? cells.slice(1) : cells;
  const names = named.map((cell, column) => toLabel(column === 0 ? cell.replace(/^# /, '') : cell));
  return names.length === kinds.length - 1 && kinds.at(-1) !== 'empty' ? ['', ...names] : names;
}

/** Files that were joined end to end have a header for each part. */
function isRepeatedHeader(sheet: Sheet, row: number, header: readonly string[]): boolean {
  return header.every((cell, column) => sheet.cell(row, column) === cell) && !header.every(isTyped);
}

/** Where the totals and notes below the data begin, as a position in `rows`. */
function footerStart(sheet: Sheet, rows: readonly number[], kinds: readonly CellKind[]): number {
  const isTotal = (at: number): boolean => {
    const cells = sheet.cells(rows[at]);
    const column = cells.findIndex(namesTotal);
    if (column < 0 || cells.some((cell) => isTemporal(kindOf(cell)))) return false;
    // In other rows too, the word is a label like any other.
    return !rows.some((row) => row !== rows[at] && sheet.cell(row, column) === cells[column]);
  };
  // A lone word could also be all that is left of a row that was cut short, or a wrong value in a table of one column.
  const isNote = (at: number): boolean => {
    const [first, ...rest] = sheet.cells(rows[at]);
    const isWhole = sheet.lineEnd(rows[at]) !== '' || rows[at - 1] < rows[at] - 1 || /:\s/.test(first);
    if (kinds.length < 2 || !isWhole || kindOf(first) !== 'text' || readingOf(first) || rest.some(Boolean))
      return false;
    // A sample of which nothing was measured has a label that others have too.
    const isLike = (other: string): boolean => other === first || areAlike(other, first);
    const isLabel = rest.length + 1 >= kinds.length && rows.some((row) => row < rows[at] && isLike(sheet.cell(row, 0)));
    return /^\D|\srows?\b/.test(first) && !isLabel;
  };
  // Totals need no label below a column of times, where every other row has its time.
  const timeColumn = kinds.findIndex(isTemporal);
  const isTimeless = (row: number): boolean => sheet.cell(row, timeColumn) === '';
  const last = sheet.cells(rows.at(-1) ?? 0);
  const endsInTotals =
    timeColumn >= 0 &&
    rows.length > 2 &&
    rows.findIndex(isTimeless) === rows.length - 1 &&
    last.some(isTyped) &&
    last.length >= kinds.length;
  let start = rows.length - Number(endsInTotals);
  while (start > Math.max(rows.length - MOST_FOOTER_ROWS, 0) && (isTotal(start - 1) || isNote(start - 1))) start--;
  return start;
}

/** A row may end before its last remarks, but not before a value: the cells after a lost one would have moved left. */
function isNeeded({ kinds, names }: Frame, column: number): boolean {
  return kinds[column] === 'empty' ? names[column] !== '' : kinds[column] !== 'text';
}

function checkWidths(sheet: Sheet, rows: readonly number[], least: number, columnCount: number): void {
  for (const row of rows) {
    const width = sheet.width(row);
    if (width >= least && (width <= columnCount || !sheet.cells(row).slice(columnCount).some(Boolean))) continue;
    const cells = width === 1 ? '1 cell' : `${width} cells`;
    const fault = `Line ${sheet.line(row)} has ${cells}, and the table has ${columnCount} columns.`;
    if (width > columnCount) throw malformed(`${fault} A cell with ${quoted(sheet.delimiter)} in it needs quotes.`);
    throw malformed(`${fault} ${row === rows.at(-1) ? 'The file may be truncated' : 'Write a gap as an empty cell'}.`);
  }
}

import { DtnnError } from '../../../base/errors.js';
import { checkLimit } from '../../support/refusals.js';
import { parseNumber } from '../../../table/text/numbers.js';
import type { DecimalMark } from '../../../table/text/numbers.js';
import { MAX_TEXT_BYTES } from '../text/encoding.js';
import { quote, Sheet } from '../text/sheet.js';
import { columnLetters, spellAddress, type Address } from './addresses.js';
import type { Cell, Cells } from './cells.js';
import { MOST_COLUMNS } from './limits.js';

/** One stray cell in a far corner spans billions. Beyond a small size, this share of the places must hold something. */
const LEAST_DENSITY = 0.01;
const SMALL_SHEET = 2 ** 21;

/** The places from the first cell that holds something to the last. */
interface Extent extends Address {
  height: number;
  width: number;
}

const placeOf = (row: number, column: number): number => row * MOST_COLUMNS + column;

/** A worksheet as the text that a spreadsheet would export, so that all that reads tables reads it too. */
export class Worksheet extends Sheet {
  /** The decimal mark of its text, unless cells such as "1,234" leave that open. */
  readonly mark: DecimalMark | undefined;
  readonly hasFormulas: boolean;
  private readonly origin: Address;
  private readonly formulas: ReadonlySet<number>;
  private readonly covered: ReadonlySet<number>;

  constructor(found: Cells, given: DecimalMark | undefined, maxBytes: number) {
    const extent = extentOf(found.cells, maxBytes);
    const typed = given ?? markOfStrings(found.cells);
    const rows = Array.from({ length: extent.height }, () => new Array<string>(extent.width).fill(''));
    for (const { row, column, text, isString } of found.cells) {
      rows[row - extent.row][column - extent.column] = isString && typed === ',' ? withPoint(text) : text;
    }
    const covered = spreadMerges(rows, found.merges, extent);
    super(toText(rows, maxBytes), ',');
    this.mark = typed && '.';
    this.origin = extent;
    this.covered = covered;
    this.formulas = new Set(
      found.cells.filter((cell) => cell.isFormula).map(({ row, column }) => placeOf(row, column)),
    );
    this.hasFormulas = this.formulas.size > 0;
  }

  addressOf(row: number, column: number): Address {
    return { row: row + this.origin.row, column: column + this.origin.column };
  }

  override line(row: number): number {
    return row + this.origin.row + 1;
  }

  override lines(rows: readonly number[]): Int32Array {
    return Int32Array.from(rows, (row) => this.line(row));
  }

  override columnTitle(column: number): string {
    return columnLetters(column + this.origin.column);
  }

  override isFormula(row: number, column: number): boolean {
    return this.formulas.has(placeOf(row + this.origin.row, column + this.origin.column));
  }

  /** Whether a cell is hidden under the first of a merged block. */
  isCovered(row: number, column: number): boolean {
    return this.covered.has(placeOf(row, column));
  }
}

function extentOf(cells: readonly Cell[], maxBytes: number): Extent {
  if (cells.length === 0) return { row: 0, column: 0, height: 0, width: 0 };
  const first = { row: cells[0].row, column: cells.reduce((least, { column }) => Math.min(least, column), Infinity) };
  const last = {
    row: cells[cells.length - 1].row,
    column: cells.reduce((most, { column }) => Math.max(most, column), 0),
  };
  const [height, width] = [last.row - first.row + 1, last.column - first.column + 1];
  const span = `The cells ${spellAddress(first)} to ${spellAddress(last)}`;
  checkLimit(span, height * width * Float64Array.BYTES_PER_ELEMENT, maxBytes);
  if (height * width > SMALL_SHEET && cells.length < LEAST_DENSITY * height * width) {
    throw new DtnnError('TOO_LARGE', `${span} are nearly all empty. Delete those that lie far from the table.`);
  }
  return { ...first, height, width };
}

/** The mark of the numbers that are stored as text, where one of them shows it. */
function markOfStrings(cells: readonly Cell[]): DecimalMark | undefined {
  const numbers = cells.filter(({ text, isString }) => isString && text.length < 40 && /\d[.,]\d/.test(text));
  const needs = (mark: DecimalMark, other: DecimalMark): boolean =>
    numbers.some(
      ({ text }) => parseNumber(text.trim(), mark) !== undefined && parseNumber(text.trim(), other) === undefined,
    );
  if (needs('.', ',')) return '.';
  return needs(',', '.') ? ',' : undefined;
}

function withPoint(text: string): string {
  const isNumber = text.length < 40 && /\d/.test(text) && parseNumber(text.trim(), ',') !== undefined;
  return isNumber ? text.replaceAll('.', '').replace(',', '.') : text;
}

/** Repeats the text of merged cells down their rows, as a label that is meant for each. Returns the covered places. */
function spreadMerges(rows: string[][], merges: Cells['merges'], extent: Extent): Set<number> {
  const covered = new Set<number>();
  for (const [first, last] of merges) {
    const [top, left] = [first.row - extent.row, first.column - extent.column];
    const [bottom, right] = [
      Math.min(last.row - extent.row, extent.height - 1),
      Math.min(last.column - extent.column, extent.width - 1),
    ];
    if (top < 0 || left < 0 || left > right) continue;
    for (let row = top; row <= bottom; row++) {
      for (let column = row === top ? left + 1 : left; column <= right; column++) {
        if (covered.has(placeOf(row, column)) || covered.size >= SMALL_SHEET) {
          throw new DtnnError(
            'MALFORMED_FILE',
            `The merged cells at ${spellAddress(first)} overlap others, or are too many.`,
          );
        }
        covered.add(placeOf(row, column));
      }
      rows[row][left] = rows[top][left];
    }
  }
  return covered;
}

function toText(rows: readonly string[][], maxBytes: number): string {
  // A long string may be shared by every cell, so the text can be far larger than the file.
  const length = rows.reduce((sum, cells) => cells.reduce((total, cell) => total + cell.length + 1, sum), 0);
  checkLimit("The sheet's text", length, Math.min(maxBytes, MAX_TEXT_BYTES / 2));
  const spell = (cell: string): string => (/[",\r\n]/.test(cell) ? quote(cell) : cell);
  const lineOf = (cells: readonly string[]): string => {
    const isComment = cells[0].startsWith('# ') && !cells.slice(1).some(Boolean);
    return (isComment ? spell(cells[0]) : cells.map(spell).join(',')) || '""';
  };
  return rows.map((cells) => `${lineOf(cells)}\n`).join('');
}

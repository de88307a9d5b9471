// An edition as the text of its cells, in the dialect of the sheet that it came from.
import { commonest } from '../../../table/collections.js';
import type { Warn } from '../../../table/messages.js';
import { decimalPlaces, isGap, roundedText, shortestText } from '../../../table/text/numbers.js';
import { textOf } from '../../../table/text/record-texts.js';
import type { Chunks } from '../../format.js';
import { isMarkerLike } from '../../markers.js';
import { withoutGuard } from '../text/formulas.js';
import type { Sheet } from '../text/sheet.js';
import { outwards } from '../write/estimates.js';
import type { SheetWriter } from '../write/sheet-writer.js';
import type { EditedColumn, Edition } from './edition.js';
import type { Placement } from './from-sheet.js';
import type { TableFile, WriteTableOptions } from './types.js';

/** The new text of the cell in a row of the edition, or undefined if it stays as typed. */
export type Speller = (row: number) => string | undefined;

/** One for each column. */
export function spellersOf(
  edition: Edition,
  sheet: Sheet,
  placement: Placement,
  options: WriteTableOptions & { like: TableFile },
): Speller[] {
  const { origins, columns, rounding } = edition;
  const { rows, mark } = placement;
  const withMark = (text: string): string => (mark === '.' ? text : text.replace('.', mark));
  const typedGap = lazily(() => usualGap(edition, sheet, placement));

  return columns.map(({ name, cells, changed, holds, decimals }, column) => {
    const originals = options.like.columns[name];
    const typedPlaces = lazily(() => placesOf(sheet, placement, column, (record) => originals[record], cells, origins));
    // A label is spelled as the file spells it, such as 1.0 for the class 1.
    const records = lazily(() => new Map(Array.from(originals, (cell, record) => [cell, record])));
    const spell = (cell: unknown): string => {
      const record = holds === 'label' ? records().get(cell) : undefined;
      if (record !== undefined) return withoutGuard(sheet.cell(rows[record], column));
      if (typeof cell !== 'number') return textOf(cell);
      const typed = holds === 'quantity' && cell !== options.missing ? typedPlaces() : undefined;
      if (typed === undefined || (typed === 0 && options.unrounded)) return withMark(shortestText(cell, false));
      const places = Math.max(typed, decimals ?? 0);
      return withMark(roundedText(outwards(cell, places, rounding, false), places, false));
    };
    return (row) => {
      if (!changed[row]) return origins[row] < 0 && holds === 'quantity' ? typedGap() : undefined;
      return textOf(cells[row]) === '' ? typedGap() : spell(cells[row]);
    };
  });
}

function lazily<Value>(make: () => Value): () => Value {
  let made: [Value] | undefined;
  return () => (made ??= [make()])[0];
}

/** The most decimals that a number which stays has; undefined if none stays. */
function placesOf(
  sheet: Sheet,
  { rows, mark }: Placement,
  column: number,
  originalOf: (record: number) => unknown,
  cells: EditedColumn['cells'],
  origins: Int32Array,
): number | undefined {
  let places = -1;
  origins.forEach((record, row) => {
    if (record < 0 || cells[row] !== originalOf(record) || !Number.isFinite(Number(cells[row] ?? NaN))) return;
    places = Math.max(places, decimalPlaces(sheet.cell(rows[record], column), mark), 0);
  });
  return places < 0 ? undefined : places;
}

/** How the file writes a gap among its numbers, such as NA or -9999. A spreadsheet's error is no way to. */
function usualGap({ origins, columns }: Edition, sheet: Sheet, { rows }: Placement): string {
  const typed: string[] = [];
  columns.forEach(({ cells, changed, holds }, column) => {
    origins.forEach((record, row) => {
      if (holds !== 'quantity' || record < 0 || !(changed[row] || isGap(textOf(cells[row])))) return;
      const text = sheet.cell(rows[record], column);
      if (!text.endsWith('!') && (!changed[row] || isGap(text) || isMarkerLike(Number(text)))) typed.push(text);
    });
  });
  return commonest(typed).item ?? '';
}

/** The sheet again, with its changed cells and its new rows. */
export function rewriteSheet(
  { origins, columns }: Edition,
  spellers: readonly Speller[],
  sheet: Sheet,
  rows: Int32Array,
  writer: SheetWriter,
  note: Warn,
): Chunks {
  let next = 0;
  const copyUntil = (end: number): void => {
    while (next < end) writer.writeAside(next++);
  };
  copyUntil(rows[0]);
  origins.forEach((record, at) => {
    const row = record < 0 ? undefined : rows[record];
    if (row !== undefined) copyUntil(row);
    const width = row === undefined ? columns.length : sheet.width(row);
    const cells: string[] = [];
    for (let column = 0; column < Math.max(width, columns.length); column++) {
      const raw = row === undefined ? '' : sheet.raw(row, column);
      const text = spellers.at(column)?.(at);
      const isText = typeof columns.at(column)?.cells[at] !== 'number';
      cells.push(writer.keep(text === undefined ? raw : writer.dress(text, column, raw), isText));
    }
    // A row may end before its last empty cells.
    while (cells.length > width && cells.at(-1) === '') cells.pop();
    writer.writeLine(cells, row);
    if (row !== undefined) next = row + 1;
  });
  copyUntil(sheet.rowCount);
  return writer.finish(note);
}

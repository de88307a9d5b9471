import type { Warn } from '../../../table/messages.js';
import type { Chunks } from '../../format.js';
import type { TextEncoding } from '../text/encoding.js';
import { disarm } from '../text/formulas.js';
import { quote, type Sheet } from '../text/sheet.js';
import { TextOutput } from './output.js';

export const DISARMED = 'Text that a spreadsheet would run as a formula was written with an apostrophe before it.';

/** Spells lines in the dialect of a sheet: its encoding, its line ends, its quotes and its padding. */
export class SheetWriter {
  private readonly output: TextOutput;
  /** A line end is held back until the next line, so that a file which ends without one still does. */
  private pendingEnd: string | undefined;
  private readonly usualEnd: string;
  private disarmed = 0;

  /** New cells and lines are modelled on `firstRow`, the first of the data. */
  constructor(
    private readonly sheet: Sheet,
    private readonly firstRow: number,
    encoding: TextEncoding,
    private readonly delimiter: string,
  ) {
    this.output = new TextOutput(encoding.encode);
    this.output.add(encoding.byteOrderMark);
    this.usualEnd = sheet.lineEnd(firstRow) || sheet.lineEnd(0) || '\n';
  }

  /** A row that is not data: a title, the header, a comment, a total or an empty line. */
  writeAside(row: number): void {
    const { sheet } = this;
    const cells = sheet.cells(row).map((_, column) => this.keep(sheet.raw(row, column), true));
    const declaresDelimiter = row === 0 && cells.join(sheet.delimiter) === `sep=${sheet.delimiter}`;
    this.writeLine(declaresDelimiter ? [`sep=${this.delimiter}`] : cells, row);
  }

  /** In the place of a row of the sheet, or else as a new line. */
  writeLine(cells: readonly string[], row?: number): void {
    if (this.pendingEnd !== undefined) this.output.add(this.pendingEnd || this.usualEnd);
    this.output.add(cells.join(this.delimiter));
    this.pendingEnd = row === undefined ? (this.pendingEnd === '' ? '' : this.usualEnd) : this.sheet.lineEnd(row);
  }

  /** A cell as typed, changed only as far as it takes to stay one cell and, if it is text, to stay text. */
  keep(raw: string, isText: boolean): string {
    const safe = isText ? disarm(raw) : raw;
    if (safe !== raw) this.disarmed++;
    const needsQuotes = this.delimiter !== this.sheet.delimiter && safe.includes(this.delimiter);
    return needsQuotes && !safe.startsWith('"') ? quote(safe) : safe;
  }

  /** New text for a cell, quoted and padded as the `old` one was, or else as its column's first is. */
  dress(text: string, column: number, old = ''): string {
    const model = old || this.sheet.raw(this.firstRow, column);
    if (model.startsWith('"') || text.includes(this.delimiter) || /["\r\n]/.test(text)) return quote(text);
    return model.startsWith(' ') ? ` ${text}` : text;
  }

  finish(note: Warn): Chunks {
    this.output.add(this.pendingEnd ?? '');
    if (this.disarmed > 0) note(DISARMED);
    return this.output.finish();
  }
}

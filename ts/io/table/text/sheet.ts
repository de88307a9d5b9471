import Papa from 'papaparse';
import { DtnnError } from '../../../base/errors.js';
import { lineAt } from '../../../table/messages.js';

const QUOTE = '"';

/**
 * A text cut into rows and cells. It holds where each cell starts, not its string: that takes four bytes a cell, and
 * lets every cell be written back as it was typed.
 */
export class Sheet {
  readonly text: string;
  readonly delimiter: string;
  /** The start in `text` of every cell, then the end of the text. */
  private starts = new Uint32Array(1024);
  private cellCount = 0;
  /** The index in `starts` of each row's first cell, then the number of cells. */
  private readonly firstCells = [0];

  constructor(text: string, delimiter: string) {
    this.text = text;
    // One kind of line end for the parser, at the same positions. The CR of a CRLF is trimmed from the last cell.
    const uniform = text.replace(/\r(?!\n)/g, '\n');
    this.delimiter = delimiter;
    let rowStart = 0;
    Papa.parse<string[]>(uniform, {
      delimiter: this.delimiter,
      newline: '\n',
      fastMode: false,
      step: ({ data, errors, meta }) => {
        if (errors.length > 0) throw quoteError(errors[0], lineAt(text, errors[0].index ?? rowStart));
        if (rowStart < text.length) this.addRow(data, rowStart);
        rowStart = meta.cursor;
      },
    });
    this.starts[this.cellCount] = text.length;
  }

  get rowCount(): number {
    return this.firstCells.length - 1;
  }

  width(row: number): number {
    return this.firstCells[row + 1] - this.firstCells[row];
  }

  /** A cell as typed, with its quotes and padding. Empty beyond the end of the row. */
  raw(row: number, column: number): string {
    const index = this.firstCells[row] + column;
    const next = this.firstCells[row + 1];
    if (index >= next) return '';
    const end = index + 1 < next ? this.starts[index + 1] - this.delimiter.length : this.contentEnd(row);
    return this.text.slice(this.starts[index], end);
  }

  /** What a cell says. */
  cell(row: number, column: number): string {
    const text = this.raw(row, column).trim();
    const isQuoted = text.length > 1 && text[0] === QUOTE && text.endsWith(QUOTE);
    return isQuoted ? text.slice(1, -1).replaceAll('""', QUOTE).trim() : text;
  }

  cells(row: number): string[] {
    return Array.from({ length: this.width(row) }, (_, column) => this.cell(row, column));
  }

  isBlank(row: number): boolean {
    for (let column = 0; column < this.width(row); column++) if (this.cell(row, column) !== '') return false;
    return true;
  }

  /** The characters that end a row; none for a last row that lacks them. */
  lineEnd(row: number): string {
    return this.text.slice(this.contentEnd(row), this.rowStart(row + 1));
  }

  /** The line on which a row starts. It is counted on each call, so it is for messages only. */
  line(row: number): number {
    return lineAt(this.text, this.rowStart(row));
  }

  /** The same for many rows, in rising order. */
  lines(rows: readonly number[]): Int32Array {
    const lineEnd = /\r\n?|\n/g;
    let [line, isMore] = [this.line(0), lineEnd.test(this.text)];
    return Int32Array.from(rows, (row) => {
      for (; isMore && lineEnd.lastIndex <= this.rowStart(row); isMore = lineEnd.test(this.text)) line++;
      return line;
    });
  }

  /** What a message calls a column that has no name. */
  columnTitle(column: number): string {
    return String(column + 1);
  }

  /** Whether a cell is computed from others, as only a workbook's can be. */
  isFormula?(row: number, column: number): boolean;

  private rowStart(row: number): number {
    return this.starts[this.firstCells[row]];
  }

  private contentEnd(row: number): number {
    const start = this.rowStart(row);
    let end = this.rowStart(row + 1);
    if (this.text[end - 1] === '\n') end--;
    if (end > start && this.text[end - 1] === '\r') end--;
    return end;
  }

  private addRow(cells: readonly string[], rowStart: number): void {
    if (this.cellCount + cells.length >= this.starts.length) {
      const grown = new Uint32Array(2 * (this.cellCount + cells.length));
      grown.set(this.starts);
      this.starts = grown;
    }
    let start = rowStart;
    for (let column = 0; column < cells.length; column++) {
      if (column > 0) start = this.endOfCell(start, cells[column - 1]) + this.delimiter.length;
      this.starts[this.cellCount++] = start;
    }
    this.firstCells.push(this.cellCount);
  }

  private endOfCell(start: number, content: string): number {
    if (this.text[start] !== QUOTE) return start + content.length;
    const doubled = content.includes(QUOTE) ? content.split(QUOTE).length - 1 : 0;
    return this.text.indexOf(this.delimiter, start + content.length + doubled + 2);
  }
}

export function quote(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

function quoteError({ code }: Papa.ParseError, line: number): DtnnError {
  const cause =
    code === 'MissingQuotes'
      ? 'a quote is never closed. The file may be truncated.'
      : 'a quoted cell goes on after its closing quote. Inside a cell, write a quote as two.';
  return new DtnnError('MALFORMED_FILE', `Line ${line}: ${cause}`);
}

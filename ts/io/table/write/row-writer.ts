import type { Chunks, Target } from '../../format.js';
import { disarm } from '../text/formulas.js';
import { follows } from '../layout/columns.js';
import { labelCount } from '../../../table/text/texts.js';

import { quote } from '../text/sheet.js';
import { Estimates } from './estimates.js';
import { TextOutput, type Entries } from './output.js';
import type { FoldedTable } from '../folded.js';

export const DISARMED = 'Text that a spreadsheet would run as a formula was written with an apostrophe before it.';

/** The columns that go with a key, and for each of its points a record to copy them from, or -1. */
interface Properties {
  columns: number[];
  records: Int32Array;
}

/** Spells rows in the dialect of the table that they come from or are added to. */
export class RowWriter {
  private readonly table: FoldedTable;
  private readonly estimates: Estimates;
  private readonly target: Target;
  private readonly delimiter: string;
  private readonly output: TextOutput;
  /** For each column, its index among the value columns, or -1. */
  private readonly valueIndices: number[];
  /** The cells of the first record, whose quotes and padding new cells copy. */
  private readonly model: string[];
  /** For each key, the cells that come with each of its points, by column. They are made on first use. */
  private readonly keyCells: Map<number, Map<number, string>>[];
  private properties: Properties[] | undefined;
  /** A line end is held back until the next line, so that a file which ends without one still does. */
  private pendingEnd: string | undefined;
  private readonly usualEnd: string;
  private disarmed = 0;

  constructor(table: FoldedTable, entries: Entries, target: Target, delimiter: string) {
    const { frame, layout, keys } = table;
    const { sheet, rows } = frame;
    this.table = table;
    this.estimates = new Estimates(table, entries, target);
    this.target = target;
    this.delimiter = delimiter;
    this.output = new TextOutput(table.encode);
    this.output.add(table.byteOrderMark);
    this.valueIndices = frame.columns.map(() => -1);
    layout.values.forEach((column, index) => (this.valueIndices[column] = index));
    this.model = frame.columns.map((column) => sheet.raw(rows[0], column));
    this.keyCells = keys.map(() => new Map<number, Map<number, string>>());
    this.usualEnd = sheet.lineEnd(rows[0]) || sheet.lineEnd(0) || '\n';
  }

  /** A row that is not data: a title, the header, a comment, a total or an empty line. */
  writeAside(row: number): void {
    const { sheet } = this.table.frame;
    const cells = sheet.cells(row).map((_, column) => this.keep(sheet.raw(row, column), true));
    const declaresDelimiter = row === 0 && cells.join(sheet.delimiter) === `sep=${sheet.delimiter}`;
    this.writeLine(declaresDelimiter ? [`sep=${this.delimiter}`] : cells, sheet.lineEnd(row));
  }

  writeRecord(record: number): void {
    const { frame, keys } = this.table;
    const { sheet } = frame;
    const row = frame.rows[record];
    const start = this.estimates.startOf(record);
    const cells: string[] = [];
    for (let column = 0; column < sheet.width(row); column++) {
      const raw = sheet.raw(row, column);
      const index = this.valueIndices[column] ?? -1;
      const text = index < 0 ? undefined : this.estimates.change(record, start, index);
      cells.push(text === undefined ? this.keep(raw, index < 0) : this.dress(text, raw || this.model[column]));
    }
    // Without keys, a row of empty cells would be lost at the top or the bottom.
    if (keys[0].columns.length === 0 && cells.every((cell) => /^[\s"]*$/.test(cell)) && !sheet.isBlank(row)) {
      for (const column of this.table.layout.values) cells[column] = 'NaN';
    }
    this.writeLine(cells, sheet.lineEnd(row));
  }

  writeAbsent(points: readonly number[], place: number): void {
    const { values } = this.table.layout;
    const cells = this.model.map(() => '');
    points.forEach((point, index) => {
      for (const [column, cell] of this.cellsOfPoint(index, point)) cells[column] = cell;
    });
    values.forEach((column, index) => {
      cells[column] = this.dress(this.estimates.spell(place * values.length + index, index), this.model[column]);
    });
    this.writeLine(cells, this.pendingEnd === '' ? '' : this.usualEnd);
  }

  finish(): Chunks {
    this.output.add(this.pendingEnd ?? '');
    if (this.disarmed > 0) this.target.note(DISARMED);
    return this.output.finish();
  }

  private writeLine(cells: readonly string[], end: string): void {
    if (this.pendingEnd !== undefined) this.output.add(this.pendingEnd || this.usualEnd);
    this.output.add(cells.join(this.delimiter));
    this.pendingEnd = end;
  }

  /** A point's labels, and the cells that always come with them, such as a sensor's name or latitude. */
  private cellsOfPoint(index: number, point: number): Map<number, string> {
    let cells = this.keyCells[index].get(point);
    if (cells) return cells;
    const { frame, keys } = this.table;
    const { columns, spell } = keys[index];
    const texts = spell(point);
    cells = new Map(columns.map((column, at) => [column, this.keep(this.dress(texts[at], this.model[column]), true)]));
    this.properties ??= this.findProperties();
    const record = this.properties[index].records[point];
    for (const column of record < 0 ? [] : this.properties[index].columns) {
      cells.set(column, this.keep(frame.sheet.raw(frame.rows[record], column), true));
    }
    this.keyCells[index].set(point, cells);
    return cells;
  }

  /** For each key, the other columns that vary with it alone. A constant one may be a claim, such as "checked". */
  private findProperties(): Properties[] {
    const { frame, keys } = this.table;
    const others = frame.columns.filter(
      (column) => this.valueIndices[column] < 0 && !keys.some((key) => key.columns.includes(column)),
    );
    return keys.map(({ columns: [key], count, points }) => {
      const records = new Int32Array(count).fill(-1);
      points.forEach((point, record) => (records[point] = record));
      const isProperty = (column: number): boolean => follows(frame, column, key) && labelCount(frame, column) > 1;
      return { records, columns: keys.length > 1 ? others.filter(isProperty) : [] };
    });
  }

  /** A cell as typed, changed only as far as it takes to stay one cell and, if it is text, to stay text. */
  private keep(raw: string, isText: boolean): string {
    const safe = isText ? disarm(raw) : raw;
    if (safe !== raw) this.disarmed++;
    const needsQuotes = this.delimiter !== this.table.frame.sheet.delimiter && safe.includes(this.delimiter);
    return needsQuotes && !safe.startsWith('"') ? quote(safe) : safe;
  }

  /** New text for a cell, quoted and padded as `model` is. */
  private dress(text: string, model: string): string {
    if (model.startsWith('"') || text.includes(this.delimiter) || /["\r\n]/.test(text)) return quote(text);
    return model.startsWith(' ') ? ` ${text}` : text;
  }
}

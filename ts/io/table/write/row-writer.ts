import { follows } from '../layout/columns.js';
import { labelCount } from '../../../table/text/texts.js';

import type { Estimates } from './estimates.js';
import type { SheetWriter } from './sheet-writer.js';
import type { FoldedTable } from '../folded.js';

/** The columns that go with a key, and for each of its points a record to copy them from, or -1. */
interface Properties {
  columns: number[];
  records: Int32Array;
}

/** Spells the rows of a folded table with the entries of its tensor. */
export class RowWriter {
  private readonly table: FoldedTable;
  private readonly estimates: Estimates;
  private readonly writer: SheetWriter;
  /** For each column, its index among the value columns, or -1. */
  private readonly valueIndices: number[];
  /** For each key, the cells that come with each of its points, by column. They are made on first use. */
  private readonly keyCells: Map<number, Map<number, string>>[];
  private properties: Properties[] | undefined;

  constructor(table: FoldedTable, estimates: Estimates, writer: SheetWriter) {
    const { frame, layout, keys } = table;
    this.table = table;
    this.estimates = estimates;
    this.writer = writer;
    this.valueIndices = frame.columns.map(() => -1);
    layout.values.forEach((column, index) => (this.valueIndices[column] = index));
    this.keyCells = keys.map(() => new Map<number, Map<number, string>>());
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
      cells.push(text === undefined ? this.writer.keep(raw, index < 0) : this.writer.dress(text, column, raw));
    }
    // Without keys, a row of empty cells would be lost at the top or the bottom.
    if (keys[0].columns.length === 0 && cells.every((cell) => /^[\s"]*$/.test(cell)) && !sheet.isBlank(row)) {
      for (const column of this.table.layout.values) cells[column] = 'NaN';
    }
    this.writer.writeLine(cells, row);
  }

  writeAbsent(points: readonly number[], place: number): void {
    const { values } = this.table.layout;
    const cells = this.table.frame.columns.map(() => '');
    points.forEach((point, index) => {
      for (const [column, cell] of this.cellsOfPoint(index, point)) cells[column] = cell;
    });
    values.forEach((column, index) => {
      cells[column] = this.writer.dress(this.estimates.spell(place * values.length + index, index), column);
    });
    this.writer.writeLine(cells);
  }

  /** A point's labels, and the cells that always come with them, such as a sensor's name or latitude. */
  private cellsOfPoint(index: number, point: number): Map<number, string> {
    let cells = this.keyCells[index].get(point);
    if (cells) return cells;
    const { frame, keys } = this.table;
    const { columns, spell } = keys[index];
    const texts = spell(point);
    cells = new Map(
      columns.map((column, at) => [column, this.writer.keep(this.writer.dress(texts[at], column), true)]),
    );
    this.properties ??= this.findProperties();
    const record = this.properties[index].records[point];
    for (const column of record < 0 ? [] : this.properties[index].columns) {
      cells.set(column, this.writer.keep(frame.sheet.raw(frame.rows[record], column), true));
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
}

// A mask for a table of records. It has the table's rows in the file's order, and its columns by name or by position.
import { DtnnError } from 'dtnn';
import {
  formatOf,
  isTableFormat,
  type NamedBytes,
  readMask,
  readTable,
  type TableFile,
  type WritableTable,
} from 'dtnn/io';
import { namesOf } from '../../display/columns.js';
import { formatShape } from '../../display/numbers.js';
import type { TableMatrix } from '../../display/table-matrix.js';
import { counted } from '../ui/wording.js';

type Cells = ArrayLike<unknown>;

/** Its files, and the sheet if it is one of the table's own workbook. */
export interface MaskSource {
  contents: NamedBytes[];
  variable?: string;
}

/** By the name of a column to fill: 1 for each record whose cell is to be taken as a gap. */
export type MaskedCells = ReadonlyMap<string, Uint8Array>;

const OBSERVED = /^(1|255|true)$/i;
const GAP = /^(0|false|NaN|null)$/i;
/** What the reader calls a column without a name. */
const UNNAMED = /^column \d+$/;

const isFlag = (cell: unknown): boolean => OBSERVED.test(String(cell)) || GAP.test(String(cell));
const mismatch = (message: string): DtnnError => new DtnnError('SHAPE_MISMATCH', message);

/** Columns without names stand for all of the table's, for those that are no keys, or for the numbers among those. */
function namesByPosition(count: number, { file, description }: TableMatrix): string[] {
  const { time, by, carried } = description;
  const keys = [...time, ...by, ...carried.filter(({ reason }) => reason === 'identifier').map(({ name }) => name)];
  const values = file.names.filter((name) => !keys.includes(name));
  const numbers = values.filter((name) => Array.from<unknown>(file.columns[name]).some(Number.isFinite));
  const names = [file.names, values, numbers].find(({ length }) => length === count);
  if (names) return names;
  throw mismatch(`The mask has ${counted(count, 'column')}, and the table has ${namesOf(values)} to fill.`);
}

async function columnsOf({ contents, variable }: MaskSource, matrix: TableMatrix): Promise<Map<string, Cells>> {
  const byPosition = (columns: Cells[]): Map<string, Cells> =>
    new Map(namesByPosition(columns.length, matrix).map((name, at) => [name, columns[at]]));
  if (contents.length === 1 && isTableFormat(formatOf(contents[0].name))) {
    const { names, columns } = await readTable(contents[0], { variable });
    const isNamed = names.some((name) => !UNNAMED.test(name) && matrix.file.names.includes(name));
    return isNamed ? new Map(Object.entries(columns)) : byPosition(names.map((name) => columns[name]));
  }
  const { data, shape } = await readMask(contents);
  if (shape.length > 2) throw mismatch(`The mask is ${formatShape(shape, '×')}, and the table has rows and columns.`);
  const [rows, count = 1] = shape;
  const columnAt = (column: number): Cells => Uint8Array.from({ length: rows }, (_, row) => data[row * count + column]);
  return byPosition(Array.from({ length: count }, (_, column) => columnAt(column)));
}

/** Where the mask repeats the table's times or groups, they show whether its rows are the same. */
function checkRows(mask: Map<string, Cells>, { file, description }: TableMatrix): void {
  const [[{ length }], own] = [mask.values(), file.columns[file.names[0]].length];
  if (length !== own)
    throw mismatch(`The mask has ${counted(length, 'row')}, and the table has ${counted(own, 'row')}.`);
  for (const name of [...description.time, ...description.by]) {
    const cells = Array.from(mask.get(name) ?? []);
    const row = cells.findIndex((cell, at) => String(cell) !== String(file.columns[name][at]));
    if (row >= 0 && !cells.every(isFlag))
      throw mismatch(`The mask must have the table's rows in their order, but "${name}" differs in row ${row + 1}.`);
  }
}

export async function maskedCellsOf(source: MaskSource, matrix: TableMatrix): Promise<MaskedCells> {
  const mask = await columnsOf(source, matrix);
  checkRows(mask, matrix);
  const masked = new Map<string, Uint8Array>();
  for (const { name } of matrix.description.variables) {
    if (!mask.has(name)) continue;
    const texts = Array.from(mask.get(name) ?? [], String);
    const other = texts.find((text) => !isFlag(text));
    if (other !== undefined)
      throw new DtnnError('MASK_VALUE', `A mask holds 1 for observed and 0 for missing, but "${name}" holds ${other}.`);
    masked.set(
      name,
      Uint8Array.from(texts, (text) => Number(GAP.test(text))),
    );
  }
  return masked;
}

/** The file with those cells empty, and a note of the columns that the mask was laid on. */
export function withoutCells(file: TableFile, masked: MaskedCells): TableFile {
  const emptied = [...masked].map(([name, flags]): [string, unknown[]] => [
    name,
    Array.from<unknown, unknown>(file.columns[name], (cell, record) => (flags[record] ? null : cell)),
  ]);
  const note = `The mask is laid on ${namesOf([...masked.keys()]) || 'none of the columns to fill'}.`;
  return { ...file, columns: { ...file.columns, ...Object.fromEntries(emptied) }, notes: [...file.notes, note] };
}

/** Only cells that count as filled are written anew, and a masked one must not keep its reading if it is left empty. */
export function withMaskedAsFilled(table: WritableTable, masked: MaskedCells = new Map()): WritableTable {
  const { origins, filled } = table;
  if (!origins || !filled) return table;
  const changed = [...masked].map(([name, flags]): [string, Uint8Array] => [
    name,
    Uint8Array.from(origins, (record, row) =>
      Number(flags[record] === 1 || (filled[name] as Uint8Array | undefined)?.[row] === 1),
    ),
  ]);
  return { ...table, filled: { ...filled, ...Object.fromEntries(changed) } };
}

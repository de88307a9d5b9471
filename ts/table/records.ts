// Tables as programs hold them: row objects, an object of columns, an Arrow table, or what `readTable` gives.
import { DtnnError } from '../base/errors.js';
import { hasOwn } from '../base/portable.js';
import { show } from '../base/rules.js';
import { listed, quoted } from './messages.js';
import type { DateOrder } from './time/dates.js';

/** A column as it was given, whatever its cells hold. */
export interface Field {
  name: string;
  cells: ArrayLike<unknown>;
  /** Whether its numbers are milliseconds from 1970. */
  isInstant?: boolean;
  /** Whether its numbers have only the digits of a float32. */
  isSingle?: boolean;
}

/** What the reader of a file passes on. All but `names` and `lines` come from its options. */
export interface FileHints {
  /** In the file's order, which an object does not keep for names such as "2024". */
  names: readonly string[];
  /** The line of each record. */
  lines?: Int32Array;
  /** The columns of the time and of the groups, together. */
  keys?: readonly string[];
  /** The only columns to fill. */
  values?: readonly string[];
  /** Columns that a workbook computes from the others. */
  derived?: readonly string[];
  dateOrder?: DateOrder;
  timeZone?: string;
  period?: number | string;
}

/** The rows of the input are called records, to tell them from the rows of the `Table` that is made of them. */
export interface Records {
  count: number;
  fields: Field[];
  /** The caller's own objects, where it gave rows. */
  objects?: readonly object[];
  file?: FileHints;
}

/** What Arrow's libraries have in common. Each bundle may bring a copy of its own, so `instanceof` cannot tell. */
interface ArrowTable {
  numRows: number;
  schema: { fields: { name: string; type: { typeId: number; precision?: number; scale?: number } }[] };
  getChild: (name: string) => Iterable<unknown>;
}

interface FileTable {
  columns: object;
  hints: FileHints;
}

const ARROW_TYPES = { float: 3, decimal: 7, date: 8, timestamp: 10 };

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;
const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
const isRow = (value: unknown): value is object => isObject(value) && !isList(value);

function isArrow(input: object): input is ArrowTable {
  const { schema, getChild } = input as Partial<ArrowTable>;
  return typeof getChild === 'function' && Array.isArray(schema?.fields);
}

function isFile(input: object): input is FileTable {
  const { columns, hints } = input as Partial<FileTable>;
  return isRow(columns) && Array.isArray(hints?.names);
}

/** Whether it is a table, and not a tensor. */
export function isTableInput(input: unknown): boolean {
  if (isList(input)) return isRow(input[0]);
  if (!isObject(input)) return false;
  if (isArrow(input) || isFile(input) || Symbol.iterator in input) return true;
  return !('data' in input || 'shape' in input) || Object.values(input).every(hasLengthOfFirst);
}

function hasLengthOfFirst(column: unknown, _: number, [first, ...rest]: unknown[]): boolean {
  return rest.length > 1 && isList(column) && isList(first) && column.length === first.length;
}

export function invalidTable(message: string): DtnnError {
  return new DtnnError('INVALID_TABLE', message);
}

export function recordsOf(input: unknown): Records {
  if (!isObject(input)) {
    throw invalidTable(`A table is an array of rows, an object of columns or an Arrow table, not ${show(input)}.`);
  }
  const records = isArrow(input)
    ? fromArrow(input)
    : isFile(input)
      ? { ...fromColumns(input.columns, input.hints.names), file: input.hints }
      : Symbol.iterator in input
        ? fromRows([...(input as Iterable<unknown>)])
        : fromColumns(input, []);
  if (records.count === 0 || records.fields.length === 0) throw invalidTable('The table has no cells.');
  return records;
}

function fromRows(rows: readonly unknown[]): Records {
  const columns = new Map<string, unknown[]>();
  const objects = rows.map((row, record) => {
    if (!isRow(row)) {
      const advice = isList(row) ? ' An array of arrays is a tensor, which `complete()` takes.' : '';
      throw invalidTable(`Row ${record} is ${show(row)}, and not an object with a field for each column.${advice}`);
    }
    for (const [name, cell] of Object.entries(row)) {
      let cells = columns.get(name);
      if (!cells) columns.set(name, (cells = new Array<unknown>(rows.length).fill(undefined)));
      cells[record] = cell;
    }
    return row;
  });
  return { count: rows.length, fields: [...columns].map(([name, cells]) => ({ name, cells })), objects };
}

function fromColumns(columns: object, order: readonly string[]): Records {
  const names = new Set([...order.filter((name) => hasOwn(columns, name)), ...Object.keys(columns)]);
  const fields = [...names].map((name): Field => {
    const cells = (columns as Record<string, unknown>)[name];
    if (!isList(cells)) throw invalidTable(`Column ${quoted(name)} is ${show(cells)}, and not an array.`);
    return { name, cells, isSingle: cells instanceof Float32Array };
  });
  const count = fields.at(0)?.cells.length ?? 0;
  const other = fields.find(({ cells }) => cells.length !== count);
  if (other) {
    const [first, second] = [fields[0].name, other.name].map(quoted);
    throw invalidTable(`Column ${first} has ${count} cells, and column ${second} has ${other.cells.length}.`);
  }
  return { count, fields };
}

/** A column is read cell by cell, since `toArray()` gives 0 for null. */
function fromArrow(table: ArrowTable): Records {
  const names = table.schema.fields.map(({ name }) => name);
  const twice = names.find((name, at) => names.indexOf(name) < at);
  if (twice !== undefined) throw invalidTable(`Two columns are named ${quoted(twice)}. Rename one.`);
  const fields = table.schema.fields.map(({ name, type: { typeId, precision, scale = 0 } }): Field => {
    const cells = [...table.getChild(name)];
    return {
      name,
      cells: typeId === ARROW_TYPES.decimal ? cells.map((cell) => fromDecimal(cell, scale)) : cells,
      isInstant: typeId === ARROW_TYPES.date || typeId === ARROW_TYPES.timestamp,
      isSingle: typeId === ARROW_TYPES.float && precision === 1,
    };
  });
  return { count: table.numRows, fields };
}

/** Arrow gives a decimal as the words of an integer, the lowest first, without its scale. */
function fromDecimal(cell: unknown, scale: number): unknown {
  if (!ArrayBuffer.isView(cell)) return cell;
  const words = new Uint32Array(cell.buffer, cell.byteOffset, cell.byteLength / 4);
  const unsigned = words.reduceRight((total, word) => (total << 32n) | BigInt(word), 0n);
  const whole = BigInt.asIntN(32 * words.length, unsigned);
  return scale === 0 && !Number.isSafeInteger(Number(whole)) ? whole : Number(`${whole}e${-scale}`);
}

/** A record as a message names it: by its line in the file, or else by its index. */
export function whereIs({ file }: Records, record: number): string {
  return file?.lines ? `line ${file.lines[record]}` : `row ${record}`;
}

/** The fields that an option names: exactly, then in any case, then by their number from 1. */
export function findFields({ fields }: Records, wanted: string | readonly string[], option: string): number[] {
  const names = fields.map(({ name }) => name);
  const found = [wanted].flat().map((name) => {
    if (names.includes(name)) return names.indexOf(name);
    const loose = names.filter((other) => other.toLowerCase() === name.trim().normalize().toLowerCase());
    if (loose.length === 1) return names.indexOf(loose[0]);
    if (/^\d+$/.test(name) && Number(name) - 1 in names) return Number(name) - 1;
    const message = `\`${option}\`: there is no column ${quoted(name)}. The columns are ${listed(names.map(quoted))}.`;
    throw new DtnnError('INVALID_OPTION', message);
  });
  return [...new Set(found)];
}

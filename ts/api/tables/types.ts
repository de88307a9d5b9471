import type { Positions } from '../../base/hints.js';
import type { AutoOptions } from '../../pipeline/options.js';
import type { CarriedColumn, Report } from '../../pipeline/result.js';

/** A column's cells: an array, or a typed array with NaN in its gaps. */
export type ColumnCells<Cell = unknown> = ArrayLike<Cell> & Iterable<Cell>;

type RowOfColumns<Columns> = {
  -readonly [Name in keyof Columns]: Columns[Name] extends ArrayLike<infer Cell> ? Cell : never;
};

/** Arrow's rows have methods beside their fields, and Arquero's have no type. */
type Fields<Row> = [keyof Row] extends [never]
  ? Record<string, unknown>
  : Row extends { toArray: unknown; toJSON: () => infer Plain }
    ? Plain
    : Row;

/** The type of a row of a table: row objects, an Arrow or Arquero table, an object of columns, or a `TableFile`. */
export type RowOf<Input> =
  Input extends Iterable<infer Row>
    ? Fields<Row>
    : RowOfColumns<Input extends { columns: infer Columns; holdsTensor: boolean } ? Columns : Input>;

type ForTensors = 'mask' | 'missing' | 'exclude' | 'axis' | 'range' | 'transfer' | 'onPreview';

/** Columns are named by the row type, where there is one. */
export interface TableOptions<Name extends string = string> extends Omit<AutoOptions, ForTensors> {
  /** The column of times, or several such as a date and an hour. By default it is found; `[]` says that there is none. */
  time?: Name | readonly Name[];
  /** The column that names the patient, shop or site, or several. By default it is found; `[]` says that there is none. */
  by?: Name | readonly Name[];
  /** The columns that say where each station is. By default they are found by their names; false says that there are none. */
  positions?: Positions<Name> | false;
  /** Columns to carry along, which are neither filled nor learned from. */
  ignore?: Name | readonly Name[];
  /** Whether the absent times of a regular clock get rows. The clock counts them either way. Default true. */
  newRows?: boolean;
  /** A number or a text that marks gaps besides null, undefined, NaN and empty text; or several. */
  missing?: number | string | readonly (number | string)[];
  /** Leaves a column empty in each group that has no reading of it. */
  exclude?: 'unobserved';
  /** The cycle of the rows, in steps or as a duration such as `1w`. It asks for a row at every step. */
  period?: number | string;
  /** The order of the fields in a date such as 01/02/2024. */
  dateOrder?: 'dmy' | 'mdy' | 'ymd';
  /** The IANA zone whose clock the rows keep, such as `Europe/Berlin`. */
  timeZone?: string;
}

/** Those of the options that bear on what is learned. */
export type FitTableOptions<Name extends string = string> = Omit<
  TableOptions<Name>,
  'method' | 'model' | 'interval' | 'fill' | 'draws'
>;

/** A filled table, in two forms. A new row has null in the fields that are only carried along. */
export interface FilledTable<Row = Record<string, unknown>> {
  /** New objects, in the input's order. Unless the input was rows, they are made on first use. */
  readonly rows: Row[];
  columns: { [Name in keyof Row]-?: ColumnCells<Row[Name]> };
}

/** Each array has an item for each of `rows`. */
export interface TableCompletion<Row = Record<string, unknown>> extends FilledTable<Row> {
  /** The index in the input of each row, or -1 for one that was added. */
  origins: Int32Array;
  /** For each column, 1 where the cell is not the input's own. */
  filled: Record<keyof Row, Uint8Array>;
  /** With `interval`, for each column of numbers, or of false and true as 0 and 1. A reading is both of its own bounds. */
  lower: Partial<Record<keyof Row, Float64Array>>;
  upper: Partial<Record<keyof Row, Float64Array>>;
  /** For each category that had gaps, the chance that a fill is right; NaN where there is none. */
  chances: Partial<Record<keyof Row, Float64Array>>;
  /** For each column that has bad readings, 1 at those. */
  outliers: Partial<Record<keyof Row, Uint8Array>>;
  /** With `draws`: every version. The first is the result itself. */
  draws?: FilledTable<Row>[];
  report: Report;
  /** What was assumed where the table can be read in two ways, and how to choose the other. */
  notes: string[];
}

/** How `completeTable` reads a table. Each array has an item for each row of its result. */
export interface TableDescription {
  /** The columns of the time and of the groups. Either may be none. */
  time: string[];
  by: string[];
  /** The columns that are filled and learned from: NaN in the gaps, and for a category the index of its level. */
  variables: { name: string; values: Float64Array; levels?: string[] }[];
  carried: CarriedColumn[];
  /** The index in the input of each row, or -1 for one that is added. */
  origins: Int32Array;
  /** In seconds from 1970, unless `unitless`; NaN for a row without one. Times without an offset count as UTC. */
  clock?: { moments: Float64Array; unitless: boolean; isRegular: boolean };
  /** For each row, the index of its group's label. */
  groups?: { labels: string[]; codes: Int32Array };
  notes: string[];
}

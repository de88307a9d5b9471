import type { ColumnCells, TableCompletion } from '../../../api/tables/types.js';
import type { FormatName, Variable } from '../../dataset.js';

/** A file's table, which `completeTable` and `fit` take as it is. It is plain data, which survives `postMessage`. */
export interface TableFile {
  format: FormatName;
  /** In the file's order. A column without a name is `column 3`, and those that share one are `Wind (3)`, `Wind (4)`. */
  names: string[];
  /** From a text file or a workbook, numbers are numbers, and all else is text, dates too. */
  columns: Record<string, ColumnCells>;
  /** Whether the cells are the entries of a tensor, as in a matrix or under `x,y,z,value`. `read` gives its shape. */
  holdsTensor: boolean;
  /** The sheet that was read, and all those in the workbook. */
  variable?: string;
  variables?: Variable[];
  /** What the user should know about how the file was read. */
  notes: string[];
  /** What `completeTable` needs of the reader's options, and what `writeTable` needs of the file. Both are private. */
  hints: unknown;
  metadata: unknown;
}

/** What `completeTable` gave, or a `TableFile` as it stands. */
export type WritableTable = Pick<TableFile, 'columns'> & Partial<Omit<TableCompletion, 'rows' | 'columns'>>;

export interface WriteTableOptions {
  /** The name of the file. Default `output` with the format's extension. */
  name?: string;
  /** By default it is told from `name`, then from `like`. */
  format?: FormatName;
  /** The file that the table came from. In its format, all but the filled cells stay as they were. */
  like?: TableFile;
  /** What to write: the filled table (default), the bounds of its intervals, or 1 and 0 for its filled or its bad cells. */
  content?: 'values' | 'lower' | 'upper' | 'filled' | 'outliers';
  /** Whether fills keep all their digits, where a text file's own numbers are whole. */
  unrounded?: boolean;
  /** The value to store in the gaps that stay empty. */
  missing?: number;
  /** Told of whatever the file cannot keep. */
  onNote?: (note: string) => void;
}

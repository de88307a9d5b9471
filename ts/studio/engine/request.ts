import type { Kind, TableOptions } from 'dtnn';
import type { Dataset, ReadOptions } from 'dtnn/io';

/** What the user has said of a table's columns and rows. */
export interface TableChoices extends Pick<TableOptions, 'time' | 'by' | 'ignore' | 'newRows'> {
  kinds?: Readonly<Record<string, Kind>>;
}

/** All that decides how some files become a tensor with gaps. */
export interface OpenRequest {
  /** Of the file, or of the folder. */
  name: string;
  files: File[];
  /** For a Zarr store, whose files are told apart by their folders. */
  paths?: string[];
  options: ReadOptions & TableChoices;
  /** The values that mark gaps, as they were typed. */
  missing?: readonly string[];
  /** Another variable of the same file, or files of its own. */
  mask?: string | File[];
  /** Whether a table's rows are records, or its numbers one array. By default the file's layout tells. */
  asRecords?: boolean;
  /** For a table of records: a saved model to fill it with. */
  model?: File;
  /** Whether it is one of the page's own samples. */
  isSample?: boolean;
  /** What a sample's file does not say of itself. */
  known?: Pick<Dataset, 'axes' | 'hints' | 'directions' | 'unit'>;
}

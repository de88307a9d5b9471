/** How to read a CSV or TSV file. */
export interface TableOptions {
  /** The text encoding, such as `gbk`, where the file does not mark it. */
  encoding?: string;
  /** The three key columns of a long table. */
  keys?: readonly string[];
  /** The value column of a long table. */
  value?: string;
  /** The number of rows of a wide table that make one period. By default, a day. */
  period?: number;
}

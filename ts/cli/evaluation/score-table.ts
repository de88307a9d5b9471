// Results as plain data, before they take a format. Any text here may be the user's.

export interface Cell {
  text: string;
  /** The standard deviation over the seeds, if there are several. */
  spread?: string;
  /** The best score among the methods and the baselines. */
  best?: boolean;
}

/** The columns of one condition. Each has a cell for each row of the table. */
export interface Group {
  title: string;
  columns: { title: string; cells: Cell[] }[];
}

/** Laid out like the paper's: a row for each method, and a group of columns for each sampling rate. */
export interface ScoreTable {
  /** What the rows are. */
  heading: string;
  rows: string[];
  groups: Group[];
}

/** A line of a CSV file, by the names of its columns. */
export type Fields = Record<string, string | number | undefined>;

/** The same results for people, as tables under their sentences, and for programs, unrounded. */
export interface Summary {
  tables: { caption: string[]; table: ScoreTable }[];
  records: Fields[];
}

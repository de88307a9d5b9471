import {
  cross,
  factorize,
  groupingOf,
  mergeLevels,
  range,
  spread,
  type Factor,
  type Grouping,
} from '../collections.js';
import { capitalised, listed, quoted } from '../messages.js';
import type { CellKind } from './kinds.js';

export const SAMPLE_ROWS = 100;

/** A table's records as text, which is how times and labels are read, whatever type their cells came in. */
export abstract class Texts {
  /** The number of records. */
  readonly size: number;
  /** Empty where a column has no name. */
  readonly names: readonly string[];
  abstract readonly kinds: readonly CellKind[];
  private readonly labelCache = new Map<number, Factor<string>>();
  private readonly sampled: readonly number[];

  protected constructor(size: number, names: readonly string[]) {
    this.size = size;
    this.names = names;
    this.sampled = spread(range(size), SAMPLE_ROWS);
  }

  abstract cell(record: number, column: number): string;

  /** A record as a message names it, such as "line 5". */
  abstract where(record: number): string;

  get columns(): number[] {
    return range(this.names.length);
  }

  sample(column: number): string[] {
    return this.sampled.map((record) => this.cell(record, column));
  }

  /** A column's distinct labels. Spellings that look the same are one label. */
  labels(column: number): Factor<string> {
    let labels = this.labelCache.get(column);
    if (!labels) {
      const typed = factorize(this.size, (record) => this.cell(record, column));
      labels = mergeLevels(typed, (cell) => this.label(cell).replace(/^(-?\d+)\.0{1,2}$/, '$1'));
      this.labelCache.set(column, labels);
    }
    return labels;
  }

  /** A column as a message names it. */
  title(column: number): string {
    return quoted(this.names[column]);
  }

  titles(columns: readonly number[]): string {
    return listed(columns.map((column) => this.title(column)));
  }

  /** The start of a message about a record, or about one of its cells. */
  place(record: number, column?: number): string {
    return capitalised(this.where(record)) + (column === undefined ? '' : `, column ${this.title(column)}`);
  }

  protected label(cell: string): string {
    return visible(cell);
  }
}

/** Text without the differences that cannot be seen. */
export function visible(text: string): string {
  return text.normalize('NFC').replaceAll('\u00a0', ' ').replaceAll('\0', '');
}

export function labelCount(texts: Texts, column: number): number {
  return texts.labels(column).levels.length;
}

/** Groups the records that have the same labels in all of `columns`. */
export function groupBy(texts: Texts, columns: readonly number[]): Grouping {
  const groupings = columns.map((column) => groupingOf(texts.labels(column)));
  return groupings.length > 0 ? groupings.reduce(cross) : { codes: new Int32Array(texts.size), count: 1 };
}

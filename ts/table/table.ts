// The one notion of a table, which the readers, the default method and the front ends share. It is plain data.
import type { Kind, Positions } from '../base/hints.js';
import type { FloatArray } from '../base/tensor.js';

export type { Kind };

/** One variable of a table. */
export interface Column {
  /** No other column of its table has it. A model finds its columns by it. */
  name: string;
  /** One for each row, and NaN in the gaps. A category has the index of its level. */
  values: FloatArray;
  /** As the caller or the file gave it. Without it, the kind is found from the values. */
  kind?: Kind;
  /** For a category: the text of each level. */
  levels?: readonly string[];
  /** 1 for each gap that is to stay empty. */
  excluded?: Uint8Array;
}

/** When the rows are. */
export interface Timeline {
  /** The columns that it was read from. */
  names?: readonly string[];
  /** Of each row, rising within its group; NaN for a row that only pads a cycle. Without them, the steps are even. */
  moments?: ArrayLike<number>;
  /** Whether the moments are in steps or in an unknown unit, and not in seconds. */
  unitless?: boolean;
  /** The number of rows in a cycle that the data may follow. */
  period?: number;
}

/** The patients, shops or sites that the rows belong to. Groups may differ in their length and in their moments. */
export interface Groups {
  /** The columns that name them. */
  by: readonly string[];
  labels: readonly string[];
  /** For each row, the index of its group's label. */
  codes: Int32Array;
}

/** Where the rows were measured. */
export interface Stations {
  /** The columns that say so. */
  columns?: Positions<string>;
  /** Whether each row is a station of its own, and time plays no part. Otherwise each group is one. */
  isSurvey: boolean;
  /** For each row, the index of its station. */
  codes: Int32Array;
  /** Four numbers for each station, as `cpp/stations/network.h` takes them. */
  points: Float64Array;
}

export interface Table {
  rowCount: number;
  columns: readonly Column[];
  /** Present where the rows are known to follow one another. */
  time?: Timeline;
  /** True where the rows are known to have no order. With neither this nor `time`, the data decides. */
  unordered?: boolean;
  groups?: Groups;
  stations?: Stations;
}

/** A column that is neither filled nor learned from. */
export interface CarriedColumn {
  name: string;
  /**
   * It is named by the option `ignore`; has no reading; has a label of its own for nearly every row; is free text; has
   * one value throughout, or in each group; or holds something else, such as dates, objects or formulas.
   */
  reason: 'ignored' | 'empty' | 'identifier' | 'text' | 'constant' | 'other';
}

import type { Axis } from '../../dataset.js';

/** The grid points of one key, in their natural order, and where each lies in the tensor. */
export interface Key {
  /** The columns that it is read from. */
  columns: number[];
  count: number;
  /** The point of each record. */
  points: Int32Array;
  /** The lengths of its one axis, or of its two if it is folded. Padding makes room for more than `count` points. */
  shape: number[];
  axes: () => Axis[];
  /** A point's row-major position within `shape`; -1 for one that is no row, such as an hour that clocks skipped. */
  position: (point: number) => number;
  /** The cells of `columns` for a point, without quotes. */
  spell: (point: number) => string[];
  /** For a key of times: a point's moment in seconds, or in steps where they have no unit. */
  timeAt?: (point: number) => number;
  /** Whether its times have no unit. */
  isCount?: boolean;
  /** The points in a day, a week or a year: the shortest of them that holds several, if it holds a whole number. */
  period?: number;
  /** Whether its points are times that keep no step. */
  isUneven?: boolean;
}

/**
 * What a variable's values can be: any number; none below 0; whole and none below 0; one of the values observed; degrees
 * round a circle; or a running total, which never falls.
 */
export type Kind = 'number' | 'positive' | 'count' | 'class' | 'angle' | 'cumulative';

/** A column of text, such as the species of each sample. It is not filled, but it tells which rows are alike. */
export interface CategoryHint {
  name: string;
  /** The class of each index, counted from 0; -1 where it is unknown. */
  codes: readonly number[];
}

/** Where stations are: in degrees, or on a plane in any one unit. */
export type Positions<Item> = { latitude: Item; longitude: Item } | { x: Item; y: Item };

/** What is known of one axis. */
export interface AxisHint {
  /**
   * `space` and `time` are ordered, and `band` is too, but nothing moves along it. `channel` holds colours. `variable`
   * holds columns or sensors, which may each have a unit of their own. `sample` holds rows in no order.
   */
  role?: 'space' | 'time' | 'band' | 'channel' | 'variable' | 'sample';
  /** What messages call the axis. */
  name?: string;
  /** What the report and the options call each index, such as the names of columns. */
  labels?: readonly string[];
  /**
   * For `time`: the moment of each index, in seconds, or in steps where time has no unit. They rise. Dates, and
   * milliseconds since 1970, are recognised.
   */
  times?: readonly number[];
  /** Whether `times` are steps, or of an unknown unit, and not seconds. */
  unitless?: boolean;
  /** For `time`: the number of steps in a cycle that the data may follow. */
  period?: number;
  /** Whether the first index follows the last, as in the longitudes of a global map. */
  wraps?: boolean;
  /** For an axis of stations: where each is, or NaN. One that has no reading is then filled from those around it. */
  positions?: Positions<readonly number[]>;
  /** What else is known of each index. */
  categories?: readonly CategoryHint[];
}

/** Two axes that are one time, cut into cycles (days, weeks) that lie side by side. */
export interface FoldHint {
  /** The axis of the steps within a cycle. After its last index, time goes on at its first in the next cycle. */
  stepAxis: number;
  cycleAxis: number;
  /**
   * The moment of each step, as in `AxisHint.times`, cycle after cycle. NaN marks padding, which is no moment of the
   * series: the steps before its start and after its end, and an hour that the clocks skipped.
   */
  times?: readonly number[];
  unitless?: boolean;
}

/** What is known of a tensor besides its values. All of it is optional: the default method looks at the data too. */
export interface Hints {
  /** One for each axis. */
  axes?: readonly AxisHint[];
  fold?: FoldHint;
  /** The kind of all values, as a palette makes them classes. The option `kinds` overrules it. */
  kind?: Kind;
}

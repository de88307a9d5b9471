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
  /** For `time`: the moment of each index, in seconds. */
  times?: readonly number[];
  /** For `time`: the number of steps in a cycle that the data may follow. */
  period?: number;
}

/** What is known of a tensor besides its values. All of it is optional: the default method looks at the data too. */
export interface Hints {
  /** One for each axis. */
  axes?: readonly AxisHint[];
}

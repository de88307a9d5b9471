import type { Kind } from '../table.js';

/** A column to fill or to learn from. Its arrays go by record. */
export interface Variable {
  /** NaN in the gaps. */
  values: Float64Array;
  kind?: Kind;
  levels?: string[];
  /** Records whose cell is no gap, though it has no value. */
  kept: number[];
  /** The cell for an estimate. `levels` are the fill's, which a model may have added to. */
  cellOf: (value: number, levels: readonly string[] | undefined, decimals: number | null) => unknown;
}

/** A column as a model knows it. */
export interface KnownColumn {
  name: string;
  levels?: readonly string[];
  decimals: number | null;
  /** Of its readings. */
  range: readonly [number, number];
}

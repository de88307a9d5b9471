import type { FloatArray } from '../../../base/tensor.js';
import type { Effort, OutlierMode } from '../../../pipeline/options.js';
import type { Limits } from '../shared/codings.js';

/** What the engine of tables is told besides the table. */
export interface TableSettings {
  effort: Effort;
  seed: number;
  /** The lowest and highest value that a filled number may take. */
  limits: Limits;
  outliers: OutlierMode;
  /** The probability that an interval is to hold the truth. Absent if none is asked for. */
  level?: number;
  /** The number of realistic versions to make in place of the expected fill, if any. */
  draws?: number;
  /** Whether the caller gave the range of the values, which says that no reading is wild. */
  hasRange?: boolean;
  /** Whether the model is for any later gaps. Otherwise it learns only what fills this very table, and is not saved. */
  reusable: boolean;
  /** Gets a rough fill of each column, before anything is learned. */
  onPreview?: (columns: FloatArray[]) => Promise<void> | void;
}

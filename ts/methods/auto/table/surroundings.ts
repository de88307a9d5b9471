// How restless a table is around an entry, from its observations alone. Errors are larger where it is.
import type { Run } from '../../../pipeline/run.js';
import type { TableScene } from './scene.js';

/** How much of a step's weight is left a row further on, in the near window and in the wide one. */
const DECAYS = [0.6, 0.93];
/** The steps of typical size that each mean starts from. */
const PRIOR_COUNT = 0.5;

/** The logs of the mean step: near an entry, around it, in its row, and at its phase; each relative to the typical. */
export type Restlessness = (row: number) => number[];
export const RESTLESS_CLUES = 4;

/** Sums of steps and their counts, by some index. */
class Means {
  readonly sums: Float32Array;
  readonly counts: Float32Array;

  constructor(length: number) {
    this.sums = new Float32Array(length);
    this.counts = new Float32Array(length);
  }

  add(index: number, step: number): void {
    this.sums[index] += step;
    this.counts[index]++;
  }

  /** Each becomes the sum under a window that falls off to both sides. */
  blur(decay: number): this {
    for (const values of [this.sums, this.counts]) {
      for (let i = 1; i < values.length; i++) values[i] += decay * values[i - 1];
      for (let i = values.length - 2; i >= 0; i--) values[i] += decay * values[i + 1];
      for (let i = 0; i < values.length; i++) values[i] *= 1 - decay;
    }
    return this;
  }

  logAt(index: number): number {
    return Math.log((this.sums[index] + PRIOR_COUNT) / (this.counts[index] + PRIOR_COUNT));
  }
}

/** `gaps` has an array for each field. The result gives each field's restlessness when it is asked for. */
export async function surroundingsOf(
  { fields, rows, fold = 1, ordered }: TableScene,
  gaps: readonly Uint8Array[],
  run: Run,
): Promise<(field: number) => Restlessness> {
  /** Visits both ends of each step between successive observations, with its size relative to the mean one. */
  const forEachStep = (field: number, visit: (row: number, step: number) => void): void => {
    const values = fields[field].columns.at(0)?.plain.values;
    const walk = (onStep: (from: number, to: number, step: number) => void): void => {
      for (let row = 0, last = -1; values && ordered && row < rows.length; row++) {
        if (gaps[field][row]) continue;
        if (last >= 0) onStep(last, row, Math.abs(values[row] - values[last]) / Math.sqrt(row - last));
        last = row;
      }
    };
    let [total, count] = [0, 0];
    walk((_from, _to, step) => {
      total += step;
      count++;
    });
    walk((from, to, step) => {
      visit(from, (step * count) / total || 0);
      visit(to, (step * count) / total || 0);
    });
  };

  const inRow = new Means(rows.length);
  const addAll = (start: number, end: number): void => {
    for (let field = start; field < end; field++) forEachStep(field, (row, step) => inRow.add(row, step));
  };
  await run.inSlices(fields.length, addAll, 2 * rows.length);
  return (field) => {
    const [near, wide, atPhase] = [rows.length, rows.length, fold].map((length) => new Means(length));
    forEachStep(field, (row, step) => {
      near.add(row, step);
      wide.add(row, step);
      atPhase.add(row % fold, step);
    });
    near.blur(DECAYS[0]);
    wide.blur(DECAYS[1]);
    return (row) => [near.logAt(row), wide.logAt(row), inRow.logAt(row), atPhase.logAt(row % fold)];
  };
}

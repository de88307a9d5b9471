// The tiles' estimators, on a table that is folded into steps x cycles x columns.
import { quantile } from '../../../../base/statistics.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Estimator } from '../../grid/estimators/estimator.js';
import { estimateGrid } from '../../grid/single.js';
import type { TableSettings } from '../settings.js';
import { sampleOf } from '../traits.js';

/** Columns count the same thing only if their sizes, in their own steps, are within this factor. */
const LIKE_SIZES = 100;

export interface TileTask {
  estimator: Estimator;
  /** What its tubes run along. */
  tubes: 'columns' | 'steps';
}

/** A column's standard values are `zero + step * n`. */
interface Unit {
  zero: number;
  step: number;
}

/** `data` is columns of `rows` entries, with NaN in the gaps. */
export async function fillByTiles(
  { estimator, tubes }: TileTask,
  data: Float32Array,
  rows: number,
  { fold, effort, seed }: Pick<TableSettings, 'effort' | 'seed'> & { fold: number },
  run: Run,
): Promise<Float32Array> {
  const shape = [data.length / rows, Math.ceil(rows / fold), fold];
  const columns = Array.from({ length: shape[0] }, (_, n) => data.subarray(n * rows, (n + 1) * rows));
  const units = unitsOf(columns);
  const values = new Float32Array(shape[0] * shape[1] * fold).fill(NaN);
  const forEachEntry = (visit: (n: number, row: number, at: number) => void): Promise<void> =>
    run.inSlices(data.length, (start, end) => {
      for (let i = start; i < end; i++) {
        const n = Math.floor(i / rows);
        visit(n, i - n * rows, i + n * (shape[1] * fold - rows));
      }
    });
  await forEachEntry((n, row, at) => (values[at] = (columns[n][row] - units[n].zero) / units[n].step));

  await estimateGrid(values, shape, { axis: tubes === 'columns' ? 0 : 2, estimator, effort, seed }, run);
  await forEachEntry((n, row, at) => (columns[n][row] = units[n].zero + units[n].step * values[at]));
  return data;
}

/**
 * Counts of one thing, such as cars or passengers, gain from one scale, on which the large columns lead. Their steps
 * give that scale whatever units they come in. Other columns stay standardised.
 */
function unitsOf(columns: readonly Float32Array[]): Unit[] {
  const units = columns.map(latticeOf);
  const steps = units.map(({ step }) => step);
  const areAlike = steps.every((step) => step > 0) && quantile(steps, 1) < LIKE_SIZES * quantile(steps, 0);
  return areAlike ? units : columns.map(() => ({ zero: 0, step: 1 }));
}

/** The least reading, and the step by whose multiples the readings differ; NaN if there is none. */
function latticeOf(column: Float32Array): Unit {
  const sorted = Float32Array.from(sampleOf(column)).sort();
  const rises = sorted.map((value, n) => value - sorted[n - 1]).filter((rise) => rise > 0);
  const step = quantile(rises, 0);
  const fitting = rises.filter((rise) => Math.abs(rise / step - Math.round(rise / step)) < 0.05);
  return { zero: sorted[0], step: fitting.length > 0.9 * rises.length ? step : NaN };
}

// The blend of the estimates, and its way back into the tensor.
import { DtnnError } from '../../../base/errors.js';
import { clamp, quantile } from '../../../base/statistics.js';
import type { FloatArray } from '../../../base/tensor.js';
import type { Run } from '../../../pipeline/run.js';
import type { Mixes } from './blend.js';
import type { TableEstimator } from './estimators.js';
import type { Order } from './jobs.js';
import type { TableScene } from './scene.js';
import { readColumn, restore, toPlain, type Column } from './sheet.js';
import { SEEN } from './situations.js';
import { keepRising } from './variable.js';

/** The blend of a variable's columns at one entry, and the mean squared distance of the estimates from it. */
export interface Blended {
  features: ArrayLike<number>;
  disagreement: number;
}

/** One column's estimates so far, on the plain scale. */
interface Blend {
  field: number;
  values: Float32Array;
  /** For intervals: the weighted variance of the estimates about their blend. */
  variances?: Float32Array;
}

/** A running weighted mean, so that it is an answer at any time: at first, each column's mean. */
export class Answer {
  readonly #scene: TableScene;
  readonly #mixes: Mixes;
  readonly #run: Run;
  /** For the columns of the variables that have gaps to fill. */
  readonly #blends = new Map<Column, Blend>();

  constructor(scene: TableScene, mixes: Mixes, run: Run) {
    this.#scene = scene;
    this.#mixes = mixes;
    this.#run = run;
    scene.fields.forEach(({ columns, wantedCount }, field) => {
      for (const column of wantedCount > 0 ? columns : []) {
        const values = new Float32Array(scene.rows.length);
        this.#blends.set(column, { field, values, variances: scene.level === undefined ? undefined : values.slice() });
      }
    });
  }

  /** What mixes in the estimators, if they are run in this order. */
  orders(estimators: readonly TableEstimator[]): Order[] {
    const ranked = estimators.map((_, e) => e).sort((a, b) => estimators[b].cost - estimators[a].cost);
    return ranked.map((e, rank) => {
      const estimator = estimators[e];
      const soFar = (weights: number[]): number => ranked.slice(0, rank + 1).reduce((sum, f) => sum + weights[f], 0);
      const shares = this.#mixes.map((own) => own.map(({ weights }) => weights[e] && weights[e] / soFar(weights)));
      return {
        estimator,
        span: [0, this.#scene.rows.length],
        wants: (column, [first, end]) => {
          const { field } = this.#blends.get(column) ?? {};
          if (field === undefined || shares[field].every((share) => share === 0)) return false;
          return this.#scene.fields[field].wanted.subarray(first, end).includes(1);
        },
        take: (column, first, estimate) => this.#mix(column, first, estimate, estimator, shares),
      };
    });
  }

  async #mix(
    column: Column,
    first: number,
    estimate: FloatArray,
    { scale }: TableEstimator,
    shares: number[][],
  ): Promise<void> {
    const { field, values, variances } = this.#blends.get(column) as Blend;
    const situations = this.#scene.situations[field];
    await this.#run.inSlices(estimate.length, (start, end) => {
      for (let row = first + start; row < first + end; row++) {
        const share = situations[row] === SEEN ? 0 : shares[field][situations[row]];
        if (share === 0) continue;
        const value = estimate[row - first];
        const distance = (scale === 'plain' ? value : toPlain(column, value)) - values[row];
        values[row] += share * distance;
        if (variances) variances[row] = (1 - share) * (variances[row] + share * distance ** 2);
      }
    });
  }

  at(field: number, row: number): Blended {
    const blends = this.#scene.fields[field].columns.map((column) => this.#blends.get(column) as Blend);
    return {
      features: blends.map(({ values }) => values[row]),
      disagreement: blends.reduce((total, { variances }) => total + (variances?.[row] ?? 0), 0),
    };
  }

  /** Fills the gaps of an array that is laid out as the tensor. */
  async writeTo(target: FloatArray, limits: readonly [number, number]): Promise<void> {
    const { fields, rows } = this.#scene;
    for (const field of fields.filter(({ wantedCount }) => wantedCount > 0)) {
      const { columns, wanted, offset } = field;
      const filled = await readColumn(target, rows, offset, this.#run);
      const blends = columns.map((column) => this.#blends.get(column)?.values as Float32Array);
      const features = new Float64Array(columns.length);
      await this.#run.inSlices(rows.length, (start, end) => {
        for (let row = start; row < end; row++) {
          if (!wanted[row]) continue;
          for (let c = 0; c < columns.length; c++) features[c] = restore(columns[c].plain, blends[c][row]);
          if (features.some(Number.isNaN)) throw new DtnnError('NUMERICAL_FAILURE', 'The solver overflowed.');
          filled[row] = field.valueOf(features);
        }
      });
      if (field.kind === 'cumulative') keepRising(filled, field);
      await this.#run.inSlices(rows.length, (start, end) => {
        for (let row = start; row < end; row++) {
          if (wanted[row]) target[offset + rows[row]] = clamp(filled[row], ...limits);
        }
      });
    }
    await this.#fillUnseen(target, limits);
  }

  /** A variable that was never observed is taken for one more sensor like the others, and gets their median. */
  async #fillUnseen(target: FloatArray, limits: readonly [number, number]): Promise<void> {
    const { fields, rows, unseen } = this.#scene;
    const fill = (start: number, end: number): void => {
      for (const row of rows.subarray(start, end)) {
        const others = fields.map(({ offset }) => target[offset + row]).filter((value) => !Number.isNaN(value));
        const median = quantile(others.length > 0 ? others : fields[0].tame, 0.5);
        for (const { offset } of unseen) target[offset + row] = clamp(median, ...limits);
      }
    };
    await this.#run.inSlices(unseen.length > 0 ? rows.length : 0, fill, 8 * fields.length);
  }
}

// Running the estimators with some observations hidden.
import { seededRandom } from '../../../base/random.js';
import { clamp, quantile, sum } from '../../../base/statistics.js';
import type { Run } from '../../../pipeline/run.js';
import { tileSeed } from '../../../pipeline/tiles/jobs.js';
import { byEffort } from '../grid/estimators/estimator.js';
import { hasOutages, type TableEstimator } from './estimators.js';
import { HIDDEN, hideLikeGaps } from './hide.js';
import { runOrders, type Order } from './jobs.js';
import type { TableScene } from './scene.js';
import { entriesOf, toPlain, type Column, type Field, type Span } from './sheet.js';
import { situationsOf } from './situations.js';
import { surroundingsOf } from './surroundings.js';

/** A small table is tried several times, with other observations hidden, for about this many microseconds of one core. */
const BUDGET = 1_500_000;
const MAX_TRIALS = 12;
/** A large table is tried on a stretch of about this many entries, but of at least this many rows. */
const STRETCH = { entries: 400_000, rows: 1 << 14 };

/** The hidden readings of one variable in one trial. */
export interface Held {
  rows: Int32Array;
  situations: Uint8Array;
  /** For each of the variable's columns and each estimator, the estimates at those rows, on the plain scale. */
  estimates: Float32Array[][];
  /** For intervals: the clues of its surroundings, row after row. */
  restlessness?: Float32Array;
}

/** For each field, what each trial held of it. */
export async function validate(estimators: readonly TableEstimator[], scene: TableScene, run: Run): Promise<Held[][]> {
  const { fields } = scene;
  const cost = entriesOf(scene) * sum(estimators.map((estimator) => estimator.cost));
  // The readings of one outage err together, so it takes more of them to tell the weights.
  const budget = hasOutages(scene) ? 3 * BUDGET : BUDGET;
  const trials = clamp(Math.round((byEffort(scene, 0.25, 1, 4) * budget) / (cost + 1)), 1, MAX_TRIALS);
  const span = spanToTry(scene);
  const all = fields.map((): Held[] => []);
  const orders: Order[] = [];
  for (let trial = 0; trial < trials; trial++) {
    const random = seededRandom(tileSeed(scene.seed, trial));
    const gaps = await hideLikeGaps(fields, scene, span, random, run);
    const situations = await situationsOf(gaps, scene.ordered, run);
    const surroundings = scene.level === undefined ? undefined : await surroundingsOf(scene, gaps, run);
    const [hidden, estimates] = [new Map<Column, Int32Array>(), new Map<Column, Float32Array[]>()];
    const hold = (start: number, end: number): void => {
      for (let n = start; n < end; n++) {
        const held = heldOf(fields[n], gaps[n], situations[n], estimators.length);
        if (surroundings) held.restlessness = Float32Array.from([...held.rows].flatMap(surroundings(n)));
        all[n].push(held);
        fields[n].columns.forEach((column, c) => {
          if (held.rows.length > 0) hidden.set(column, held.rows);
          estimates.set(column, held.estimates[c]);
        });
      }
    };
    await run.inSlices(fields.length, hold, scene.rows.length);
    orders.push(
      ...estimators.map((estimator, e) => orderFor(estimator, span, hidden, (column) => estimates.get(column)?.[e])),
    );
  }
  // The slowest go first, so that no worker is left with one of them at the end.
  await runOrders(
    orders.sort((a, b) => b.estimator.cost - a.estimator.cost),
    scene,
    run,
  );
  return all;
}

/** It lies around the middle one of the gaps. */
function spanToTry({ rows, columns, fields, effort }: TableScene): Span {
  const wanted = Math.max(Math.ceil(STRETCH.entries / columns.length), STRETCH.rows);
  if (effort === 'best' || rows.length < 1.5 * wanted) return [0, rows.length];
  const centres = fields
    .filter(({ wantedCount }) => wantedCount > 0)
    .map(({ wanted: flags, wantedCount }) => {
      let row = -1;
      for (let n = 0; n <= wantedCount >> 1; n++) row = flags.indexOf(1, row + 1);
      return row;
    });
  const first = clamp((quantile(centres, 0.5) || 0) - (wanted >> 1), 0, rows.length - wanted);
  const isSeen = ({ gaps, wantedCount }: Field): boolean =>
    wantedCount === 0 || gaps.subarray(first, first + wanted).includes(0);
  return fields.every(isSeen) ? [first, first + wanted] : [0, rows.length];
}

function heldOf({ columns }: Field, gaps: Uint8Array, situations: Uint8Array, estimators: number): Held {
  const rows: number[] = [];
  for (let row = gaps.indexOf(HIDDEN); row >= 0; row = gaps.indexOf(HIDDEN, row + 1)) rows.push(row);
  return {
    rows: Int32Array.from(rows),
    situations: Uint8Array.from(rows, (row) => situations[row]),
    estimates: columns.map(() => Array.from({ length: estimators }, () => new Float32Array(rows.length))),
  };
}

function orderFor(
  estimator: TableEstimator,
  span: Span,
  hidden: ReadonlyMap<Column, Int32Array>,
  targetOf: (column: Column) => Float32Array | undefined,
): Order {
  return {
    estimator,
    span,
    hidden,
    wants: (column) => hidden.has(column),
    take(column, first, estimate) {
      const target = targetOf(column) as Float32Array;
      hidden.get(column)?.forEach((row, n) => {
        if (row < first || row >= first + estimate.length) return;
        target[n] = estimator.scale === 'plain' ? estimate[row - first] : toPlain(column, estimate[row - first]);
      });
    },
  };
}

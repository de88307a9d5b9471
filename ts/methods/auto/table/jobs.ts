// Running estimators over a table, in blocks of a group of columns and a stretch of rows.
import { allocate } from '../../../base/allocate.js';
import { sum } from '../../../base/statistics.js';
import type { FloatArray } from '../../../base/tensor.js';
import type { Run } from '../../../pipeline/run.js';
import { inOrder, tileSeed } from '../../../pipeline/tiles/jobs.js';
import type { TableEstimator } from './estimators.js';
import type { TableScene } from './scene.js';
import type { Column, Span } from './sheet.js';
import { fillByTiles } from './tiles.js';

/** One estimator's run over the table. */
export interface Order {
  estimator: TableEstimator;
  /** The rows of each column that are to be kept from it. */
  hidden?: ReadonlyMap<Column, Int32Array>;
  /** The rows that it is about. */
  span: Span;
  /** Whether a column's estimate is of any use in these rows. */
  wants: (column: Column, span: Span) => boolean;
  /** Takes the estimate of a wanted column from row `first` on, on the estimator's scale. */
  take: (column: Column, first: number, estimate: FloatArray) => Promise<void> | void;
}

interface Block {
  order: Order;
  /** The columns that it reads. It answers for the first `members` of them. */
  columns: readonly Column[];
  members: number;
  /** The rows that it reads, and among them those that it answers for. */
  from: number;
  to: number;
  first: number;
  end: number;
}

/** The estimates are taken in one fixed order, whichever worker ends first. Returns the number of blocks. */
export async function runOrders(
  orders: readonly Order[],
  scene: TableScene,
  run: Run,
  onBlock?: () => Promise<void>,
): Promise<number> {
  const blocks = orders.flatMap((order) => blocksOf(order, scene));
  const costOf = ({ order, columns, from, to }: Block): number =>
    (order.estimator.cost + 0.1) * columns.length * (to - from);
  const total = sum(blocks.map(costOf));
  let done = 0;

  const solve = async (index: number): Promise<FloatArray> => {
    const { order, columns, from, to } = blocks[index];
    const { task, settings } = order.estimator;
    const data = await gather(blocks[index], run);
    if (typeof task !== 'string') return fillByTiles(task, data, to - from, scene, run);
    const shape = [to - from, 1, columns.length];
    const inputs = { data, shape, times: scene.times?.slice(from, to), seed: tileSeed(scene.seed, from) };
    return (await run.lane.run({ task, inputs: { ...inputs, ...settings?.(scene) } })).estimate;
  };
  await inOrder(blocks.length, run, solve, async (estimate, index) => {
    const { order, columns, members, from, to, first, end } = blocks[index];
    for (const [n, column] of columns.slice(0, members).entries()) {
      const start = n * (to - from) - from;
      if (order.wants(column, [first, end]))
        await order.take(column, first, estimate.subarray(start + first, start + end));
    }
    run.advance((done += costOf(blocks[index])) / total);
    await onBlock?.();
  });
  return blocks.length;
}

function blocksOf(order: Order, scene: TableScene): Block[] {
  const { length } = scene.rows;
  const { rows, margin } = order.estimator.reach?.(scene) ?? { rows: length, margin: length };
  const [start, stop] = order.span;
  const count = Math.ceil((stop - start) / (rows + margin));
  // Cuts fall between cycles, so that every block folds alike.
  const step = Math.min(scene.fold ?? 1, rows);
  const cut = (n: number): number =>
    n < count ? step * Math.floor((start + (n * (stop - start)) / count) / step) : stop;
  return scene.groups.flatMap(({ members, guests }) =>
    Array.from({ length: count }, (_, n): Block => {
      const [first, end] = [cut(n), cut(n + 1)];
      const [from, to] = [Math.max(first - margin, 0), Math.min(end + margin, length)];
      return { order, columns: [...members, ...guests], members: members.length, first, end, from, to };
    }).filter(({ first, end }) => members.some((column) => order.wants(column, [first, end]))),
  );
}

async function gather({ order, columns, from, to }: Block, run: Run): Promise<Float32Array> {
  const rows = to - from;
  const data = allocate(Float32Array, rows * columns.length) as Float32Array;
  const copy = (start: number, end: number): void => {
    for (let n = start; n < end; n++) {
      data.set(columns[n][order.estimator.scale].values.subarray(from, to), n * rows);
      for (const row of order.hidden?.get(columns[n]) ?? [])
        if (row >= from && row < to) data[n * rows + row - from] = NaN;
    }
  };
  await run.inSlices(columns.length, copy, rows / 8);
  return data;
}

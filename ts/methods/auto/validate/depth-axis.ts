// Trying the other axes as the depth, where the description leaves that open.
import { columnMajorStrides } from '../../../base/tensor.js';
import type { Run } from '../../../pipeline/run.js';
import type { Scene } from '../describe/scene.js';
import { whitened } from '../estimators/whitened.js';
import { indexAt, permute } from '../grid.js';
import { changesOf, errorsOf, meanSquare } from './contest.js';
import type { Trial } from './trials.js';

/** Another axis must lower the squared error by this factor. */
const LEAD = 0.97;

/** A better order for the grid's axes, if the tubes' model does clearly better along another one. */
export async function betterOrder(trials: readonly Trial[], scene: Scene, run: Run): Promise<number[] | undefined> {
  const { shape } = scene;
  const orders = [2, 1, 0]
    .filter((depth) => depth === 2 || shape[depth] > 1)
    .map((depth) => {
      const [rows, cols, channels] = [0, 1, 2, 3].filter((axis) => axis !== depth).sort((a, b) => shape[b] - shape[a]);
      return depth === 2 ? [0, 1, 2, 3] : [rows, cols, depth, channels];
    });
  // Only the order of the errors matters, which shows early.
  const quick: Scene = { ...scene, effort: 'fast' };
  const errorAlong = async (order: number[]): Promise<number> => {
    const turned = await Promise.all(trials.map((trial) => turn(trial, order, run)));
    const changes = await Promise.all(turned.map(({ grid }) => changesOf(grid, [whitened], quick, run)));
    return meanSquare(
      errorsOf(
        turned,
        changes.map((made) => made.get(whitened)),
      ),
    );
  };
  const errors = await Promise.all(orders.map(errorAlong));
  const least = Math.min(...errors);
  return least < LEAD * errors[0] ? orders[errors.indexOf(least)] : undefined;
}

async function turn(trial: Trial, order: readonly number[], run: Run): Promise<Trial> {
  const grid = await permute(trial.grid, order, run);
  const strides = columnMajorStrides(grid.shape);
  const positions = trial.positions.map((position) => {
    const index = indexAt(position, trial.grid.shape);
    return order.reduce((sum, from, axis) => sum + index[from] * strides[axis], 0);
  });
  return { ...trial, grid, positions };
}

// Trying the other axes as the depth, where the description leaves that open.
import { columnMajorStrides } from '../../../../base/tensor.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Scene } from '../describe/scene.js';
import { whitened } from '../estimators/whitened.js';
import { HOLE, indexAt, permute, SCATTERED, type Grid } from '../grid.js';
import { trialsFor } from './choose.js';
import { changesOf, errorsOf, meanSquare } from './contest.js';
import type { Trial } from './trials.js';

/** Another axis must lower the squared error by this factor. */
const LEAD = 0.97;
/** A hole of this width along two axes is a patch, and no dead line. */
const PATCH = 4;

/** A better order for the grid's axes, if there is one. */
export async function betterOrder(grid: Grid, scene: Scene, run: Run): Promise<number[] | undefined> {
  const { shape, tied, counts, holeWidth, holeDepth } = scene;
  const orderFor = (depth: number): number[] => {
    const [rows, cols, channels] = [0, 1, 2, 3].filter((axis) => axis !== depth).sort((a, b) => shape[b] - shape[a]);
    return depth === 2 ? [0, 1, 2, 3] : [rows, cols, depth, channels];
  };
  // A patch that is lost all along one axis is a logo, a stain or an island, and that axis counts the frames.
  const through = [0, 1, 2].filter((axis) => tied[axis]);
  const isPatch = counts[HOLE] > counts[SCATTERED] && holeWidth >= PATCH && (tied[2] || holeDepth >= PATCH);
  if (through.length === 1 && isPatch) return tied[2] ? undefined : orderFor(through[0]);

  const commonest = trialsFor(grid, scene)
    .sort((a, b) => counts[b.kind] - counts[a.kind])
    .at(0);
  if (!commonest) return undefined;
  const trials = await commonest.take(scene.effort === 'fast' ? 2 : 4, run);
  return bestForTubes(trials, [2, 1, 0].filter((depth) => depth === 2 || shape[depth] > 1).map(orderFor), scene, run);
}

/** The order along which the tubes' model does best, if that is clearly better than the first. */
async function bestForTubes(
  trials: readonly Trial[],
  orders: number[][],
  scene: Scene,
  run: Run,
): Promise<number[] | undefined> {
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

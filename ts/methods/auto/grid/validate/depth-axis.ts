// Trying the other axes as the depth, where the description leaves that open.
import { columnMajorStrides } from '../../../../base/tensor.js';
import type { Run } from '../../../../pipeline/run.js';
import { MAX_CHANNELS, type Geometry } from '../../route/geometry.js';
import { meanSquare } from '../../shared/error-model.js';
import type { Scene } from '../describe/scene.js';
import { whitened } from '../estimators/whitened.js';
import { HOLE, indexAt, permute, positionAt, SCATTERED } from '../grid.js';
import type { LaidOut } from '../lay-out.js';
import { changesOf, errorsOf } from './contest.js';
import { Trials, type Trial } from './trials.js';

/** Another axis must lower the squared error by this factor. */
const LEAD = 0.97;
/** A hole of this width along two axes is a patch, and no dead line. */
const PATCH = 4;

export interface BetterOrder {
  order: number[];
  reason: string;
}

/** A better order for the grid's axes than the route's, if there is one. */
export async function betterOrder(
  { grid, scene }: LaidOut,
  { settled, isFixed }: Geometry,
  run: Run,
): Promise<BetterOrder | undefined> {
  const { shape, tied, counts, holeWidth, holeDepth } = scene;
  const orderFor = (depth: number): number[] => {
    const [rows, cols, channels] = [0, 1, 2, 3].filter((axis) => axis !== depth).sort((a, b) => shape[b] - shape[a]);
    return depth === 2 ? [0, 1, 2, 3] : [rows, cols, depth, channels];
  };
  if (isFixed) return undefined;
  // No estimator but the trivial one looks along the fourth axis.
  if (shape[3] > MAX_CHANNELS && !tied.slice(0, 3).includes(false))
    return { order: [0, 1, 3, 2], reason: 'Whole slices across it are lost, and only their neighbours can fill them.' };
  if (settled) return undefined;

  const through = [0, 1, 2].filter((axis) => tied[axis]);
  if (
    through.length === 1 &&
    counts[HOLE] > counts[SCATTERED] &&
    holeWidth >= PATCH &&
    (tied[2] || holeDepth >= PATCH)
  ) {
    const reason = 'A patch is lost all along it, as under a logo or a stain.';
    return tied[2] ? undefined : { order: orderFor(through[0]), reason };
  }
  const commonest = counts[HOLE] > counts[SCATTERED] ? HOLE : SCATTERED;
  if (counts[commonest] === 0) return undefined;
  const trials = await new Trials(grid, commonest, scene).take(scene.effort === 'fast' ? 2 : 4, run);
  const orders = [2, 1, 0].filter((depth) => depth === 2 || shape[depth] > 1).map(orderFor);
  const order = await bestForTubes(trials, orders, scene, run);
  return order && { order, reason: 'On hidden readings, that axis did better than the first guess.' };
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
    return positionAt(
      order.map((from) => index[from]),
      strides,
    );
  });
  return { ...trial, grid, positions };
}

// From a problem to a described grid.
import type { Problem } from '../../../pipeline/problem.js';
import type { Run } from '../../../pipeline/run.js';
import type { Layout } from '../../../pipeline/tiles/layout.js';
import type { AxisTraits } from '../route/geometry.js';
import { toGrid } from './convert.js';
import { describe, type Scene, type Settings } from './describe/scene.js';
import { hide, indexAt, permute, positionAt, SCATTERED, type Grid } from './grid.js';
import { findOutliers } from './trust/outliers.js';

export interface LaidOut {
  problem: Problem;
  layout: Layout;
  grid: Grid;
  scene: Scene;
  /** The positions in the problem's values of the bad readings, which are gaps of the grid. */
  outliers: number[];
}

export async function layOut(
  problem: Problem,
  layout: Layout,
  known: AxisTraits & Settings,
  run: Run,
): Promise<LaidOut> {
  const grid = await toGrid(problem, layout, run);
  const scene = await describe(grid, known, run);
  const found = problem.outliers === 'trust' ? [] : await findOutliers(grid, scene, run);
  const strides = layout.map(({ stride }) => stride);
  const outliers: number[] = [];
  const setAllAside = (start: number, end: number): void => {
    for (const position of found.slice(start, end)) {
      hide(grid, position, SCATTERED);
      outliers.push(positionAt(indexAt(position, grid.shape), strides));
    }
  };
  await run.inSlices(found.length, setAllAside, 64);
  return { problem, layout, grid, scene: found.length > 0 ? await describe(grid, known, run) : scene, outliers };
}

/** A copy whose axis n is this one's axis `order[n]`. */
export async function turn(laidOut: LaidOut, order: readonly number[], run: Run): Promise<LaidOut> {
  const { scene } = laidOut;
  const inOrder = <Item>(items: readonly Item[]): Item[] => order.map((from) => items[from]);
  const grid = await permute(laidOut.grid, order, run);
  const depthRole = scene.depthRole === 'space' ? scene.depthRole : undefined;
  const known = { ...scene, change: inOrder(scene.change), ordered: inOrder(scene.ordered), depthRole };
  const [rows, cols, depth, channels] = inOrder(laidOut.layout);
  return { ...laidOut, grid, scene: await describe(grid, known, run), layout: [rows, cols, depth, channels] };
}

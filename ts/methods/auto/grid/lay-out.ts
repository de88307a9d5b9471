// From a problem to a described grid.
import type { Effort } from '../../../pipeline/options.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Run } from '../../../pipeline/run.js';
import type { Layout } from '../../../pipeline/tiles/layout.js';
import { findGeometry } from '../route/geometry.js';
import { describe, type Scene } from './describe/scene.js';
import { indexAt, permute, toGrid, type Grid } from './grid.js';
import { findOutliers, setAside } from './trust/outliers.js';
import { betterOrder } from './validate/depth-axis.js';

export interface LaidOut {
  grid: Grid;
  scene: Scene;
  layout: Layout;
  /** The positions in the problem's values of the bad readings, which are gaps of the grid. */
  outliers: number[];
}

/** `axis` is the caller's choice of the depth. Where the depth is in doubt, the other axes are tried. */
export async function layOut(problem: Problem, axis: number | undefined, effort: Effort, run: Run): Promise<LaidOut> {
  const { layout, traits, settled } = findGeometry(problem, axis);
  const grid = await toGrid(problem, layout, run);
  let scene = await describe(grid, traits, problem, effort, run);

  const found = problem.outliers === 'trust' ? [] : await findOutliers(grid, scene, run);
  const outliers: number[] = [];
  const setAllAside = (start: number, end: number): void => {
    for (const position of found.slice(start, end)) {
      setAside(grid, position);
      outliers.push(indexAt(position, grid.shape).reduce((at, index, n) => at + index * layout[n].stride, 0));
    }
  };
  await run.inSlices(found.length, setAllAside, 64);
  if (found.length > 0) scene = await describe(grid, traits, problem, effort, run);

  const order = settled ? undefined : await betterOrder(grid, scene, run);
  if (!order) return { grid, scene, layout, outliers };

  const inOrder = <Item>(items: readonly Item[]): Item[] => order.map((from) => items[from]);
  const turned = await permute(grid, order, run);
  const depthRole = traits.depthRole === 'space' ? traits.depthRole : undefined;
  const turnedTraits = { ...traits, change: inOrder(traits.change), ordered: inOrder(traits.ordered), depthRole };
  const [rows, cols, depth, channels] = inOrder(layout);
  scene = await describe(turned, turnedTraits, problem, effort, run);
  return { grid: turned, scene, layout: [rows, cols, depth, channels], outliers };
}

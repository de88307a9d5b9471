// Showing the answer while it is made.
import { allocate } from '../../../../base/allocate.js';
import { Previews } from '../../../../pipeline/previews.js';
import type { Problem } from '../../../../pipeline/problem.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Layout } from '../../../../pipeline/tiles/layout.js';
import { fillFromGrid } from '../grid.js';
import type { PlanWatcher } from './plan.js';
import { forEachTileColumn } from './tiles.js';

/** Draws each tile's latest estimate, and gives the caller a preview when one is due. */
export function previewer(problem: Problem, layout: Layout, run: Run): PlanWatcher['onTile'] {
  if (!problem.onPreview) return undefined;
  const previews = new Previews(problem, run);
  const sketch = (allocate(Float32Array, problem.values.length) as Float32Array).fill(NaN);
  const [pixels, depth] = [layout[0].length * layout[1].length, layout[2].length];
  return async ({ tile, estimates }, { first, frames }) => {
    const estimate = estimates[estimates.length - 1];
    await forEachTileColumn(tile, run, (from, inShot) => {
      const channel = Math.floor(inShot / pixels / frames);
      sketch.set(estimate.subarray(from, from + tile.shape[0]), inShot + pixels * (first + channel * (depth - frames)));
    });
    await previews.offer(async () => {
      const data = await previews.copy(problem.values);
      await fillFromGrid(data, sketch, problem, layout, run);
      return data;
    });
  };
}

// Showing the answer while it is made.
import { whole } from '../../../../base/regions.js';
import type { Part } from '../../../../pipeline/parts/part.js';
import { scatter } from '../../../../pipeline/parts/parts.js';
import { Previews } from '../../../../pipeline/previews.js';
import type { Problem } from '../../../../pipeline/problem.js';
import type { Run } from '../../../../pipeline/run.js';
import { fillFromGrid } from '../convert.js';
import { copyOf, gridOf } from '../grid.js';
import type { LaidOut } from '../lay-out.js';
import { fillTrivially, type Shot } from './plan.js';
import type { SolvedTile } from './run-tiles.js';
import { forEachTileColumn } from './tiles.js';

/** The latest estimate of each part, from which the caller gets a preview of the whole when one is due. */
export class Sketch {
  readonly #problem: Problem;
  readonly #run: Run;
  readonly #previews: Previews;
  readonly #parts = new Map<Part, { laidOut: LaidOut; values: Float32Array }>();

  constructor(problem: Problem, run: Run) {
    this.#problem = problem;
    this.#run = run;
    this.#previews = new Previews(problem, run);
  }

  /** Starts a part from its trivial fill, which is there long before any validation ends. */
  async begin(part: Part, laidOut: LaidOut): Promise<void> {
    const copy = copyOf(laidOut.grid);
    await fillTrivially(copy, laidOut.scene, this.#run);
    this.#parts.set(part, { laidOut, values: copy.values });
  }

  async drawTile(part: Part, { tile, estimates }: SolvedTile, { first, frames }: Shot): Promise<void> {
    const sketched = this.#parts.get(part);
    if (!sketched) return;
    const [[rows, cols, depth], estimate] = [sketched.laidOut.grid.shape, estimates[estimates.length - 1]];
    await forEachTileColumn(tile, this.#run, (from, inShot) => {
      const channel = Math.floor(inShot / rows / cols / frames);
      const to = inShot + rows * cols * (first + channel * (depth - frames));
      sketched.values.set(estimate.subarray(from, from + tile.shape[0]), to);
    });
    await this.show();
  }

  show(): Promise<void> {
    return this.#previews.offer(async () => {
      const preview = { ...whole(this.#problem.shape), data: await this.#previews.copy(this.#problem.values) };
      for (const [part, { laidOut, values }] of this.#parts) {
        const { problem, layout, grid } = laidOut;
        const data = problem.values === this.#problem.values ? preview.data : await this.#previews.copy(problem.values);
        await fillFromGrid(data, gridOf({ ...grid, values }), problem, layout, this.#run);
        if (data !== preview.data) scatter(part, data, preview);
      }
      return preview.data;
    });
  }
}

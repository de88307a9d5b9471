import { allocate, typeOf } from '../base/allocate.js';
import type { FloatArray } from '../base/tensor.js';
import { blankWhere } from './output/blank.js';
import type { Problem } from './problem.js';
import type { Run } from './run.js';

const INTERVAL_MS = 250;

/** Gives the caller previews, no more often than they are of use. */
export class Previews {
  readonly #problem: Problem;
  readonly #run: Run;
  #next = 0;

  constructor(problem: Problem, run: Run) {
    this.#problem = problem;
    this.#run = run;
  }

  /** Calls `draw` only if a preview is due. The caller may keep the array that it returns. */
  async offer(draw: () => Promise<FloatArray>): Promise<void> {
    const { shape, excluded, onPreview } = this.#problem;
    const began = performance.now();
    if (began < this.#next) return;
    const data = await draw();
    await blankWhere(excluded, data, this.#run);
    this.#run.tell(onPreview, { data, shape: [...shape], fraction: this.#run.fraction });
    // Large tensors and slow callbacks get fewer previews, so that they never take much of the run.
    this.#next = performance.now() + Math.max(INTERVAL_MS, 10 * (performance.now() - began));
  }

  async copy(source: FloatArray): Promise<FloatArray> {
    const copy = allocate(typeOf(source), source.length);
    await this.#run.inSlices(source.length, (start, end) => copy.set(source.subarray(start, end), start));
    return copy;
  }
}

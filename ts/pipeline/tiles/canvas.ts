// Where the tiles' estimates meet, and go back to the data's units.
import { allocate, typeOf } from '../../base/allocate.js';
import { DtnnError } from '../../base/errors.js';
import type { FloatArray } from '../../base/tensor.js';
import type { Problem } from '../problem.js';
import type { Run } from '../run.js';
import { forEachTube } from './gather.js';
import type { Tile } from './tiling.js';

const PREVIEW_INTERVAL_MS = 250;

export class Canvas {
  readonly #problem: Problem;
  readonly #run: Run;
  /** The weighted sum of the estimates so far, in scaled units and in their precision. */
  #sum: FloatArray | undefined;
  /** What previews show: the observations, and in the gaps the latest estimate to reach them. */
  #sketch: FloatArray | undefined;
  #nextPreview = 0;

  constructor(problem: Problem, run: Run) {
    this.#problem = problem;
    this.#run = run;
  }

  /** Floating-point sums depend on their order, so tiles are to be added in theirs. */
  async add(tile: Tile, estimate: FloatArray): Promise<void> {
    const sum = (this.#sum ??= allocate(typeOf(estimate), this.#problem.values.length));
    const { offsets, weights } = tile.spans[2];
    const pixels = tile.shape[0] * tile.shape[1];
    await forEachTube(tile, this.#run, (pixel, position, weight) => {
      for (let k = 0; k < offsets.length; k++) {
        sum[position + offsets[k]] += weight * weights[k] * estimate[pixel + k * pixels];
      }
    });
  }

  /** Mixes in this share of another answer to the same problem. */
  async moveTowards(other: Canvas, share: number): Promise<void> {
    const [sum, target] = [this.#sum, other.#sum];
    if (!sum || !target) return;
    await this.#run.inSlices(sum.length, (start, end) => {
      for (let i = start; i < end; i++) sum[i] += share * (target[i] - sum[i]);
    });
  }

  /** Draws an estimate into the preview, and shows that if one is due. */
  async sketch(tile: Tile, estimate: FloatArray): Promise<void> {
    const { values, shape, scale, limits, onPreview } = this.#problem;
    if (!onPreview) return;
    const sketch = (this.#sketch ??= await this.#copy(values));
    const { offsets } = tile.spans[2];
    const pixels = tile.shape[0] * tile.shape[1];
    await forEachTube(tile, this.#run, (pixel, position) => {
      for (let k = 0; k < offsets.length; k++) {
        const value = Math.min(
          Math.max(scale.offset + scale.span * estimate[pixel + k * pixels], limits[0]),
          limits[1],
        );
        if (Number.isNaN(values[position + offsets[k]])) sketch[position + offsets[k]] = value;
      }
    });

    const began = performance.now();
    if (began < this.#nextPreview) return;
    onPreview({ data: await this.#copy(sketch), shape: [...shape], fraction: this.#run.fraction });
    // Large tensors and slow callbacks get fewer previews, so that they never take much of the run.
    this.#nextPreview = performance.now() + Math.max(PREVIEW_INTERVAL_MS, 10 * (performance.now() - began));
  }

  /** Fills the gaps of the problem's values. With no tile added, they get the scale's offset. */
  async fill(): Promise<void> {
    const { values, scale, limits } = this.#problem;
    const sum = this.#sum;
    await this.#run.inSlices(values.length, (start, end) => {
      const { offset, span } = scale;
      const [low, high] = limits;
      // A product with the mask instead of a branch would lose the sign of an observed zero.
      for (let i = start; i < end; i++) {
        if (values[i] === values[i]) continue;
        const scaled = sum ? sum[i] : 0;
        if (!Number.isFinite(scaled)) {
          throw new DtnnError(
            'NUMERICAL_FAILURE',
            'The solver overflowed. Try its default settings, or the method "auto".',
          );
        }
        const value = offset + span * scaled;
        values[i] = value < low ? low : value > high ? high : value;
      }
    });
  }

  async #copy(source: FloatArray): Promise<FloatArray> {
    const copy = allocate(typeOf(source), source.length);
    await this.#run.inSlices(source.length, (start, end) => copy.set(source.subarray(start, end), start));
    return copy;
  }
}

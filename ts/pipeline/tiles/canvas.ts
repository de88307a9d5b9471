// Where the tiles' estimates meet, and go back to the data's units.
import { allocate, typeOf } from '../../base/allocate.js';
import { DtnnError } from '../../base/errors.js';
import type { FloatArray } from '../../base/tensor.js';
import { Previews } from '../previews.js';
import type { Problem } from '../problem.js';
import type { Run } from '../run.js';
import { forEachTube } from './gather.js';
import type { Tile } from './tiling.js';

export class Canvas {
  readonly #problem: Problem;
  readonly #run: Run;
  /** The weighted sum of the estimates so far, in scaled units and in their precision. */
  #sum: FloatArray | undefined;
  /** What previews show: the observations, and in the gaps the latest estimate to reach them. */
  #sketch: FloatArray | undefined;
  readonly #previews: Previews;

  constructor(problem: Problem, run: Run) {
    this.#problem = problem;
    this.#run = run;
    this.#previews = new Previews(problem, run);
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

  /** Draws an estimate into the preview, and shows that if one is due. */
  async sketch(tile: Tile, estimate: FloatArray): Promise<void> {
    const { values, scale, limits, onPreview } = this.#problem;
    if (!onPreview) return;
    const sketch = (this.#sketch ??= await this.#previews.copy(values));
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
    await this.#previews.offer(() => this.#previews.copy(sketch));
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
            "The solver overflowed. Try its default settings, or `method: 'auto'`.",
          );
        }
        const value = offset + span * scaled;
        values[i] = value < low ? low : value > high ? high : value;
      }
    });
  }
}

// Which tiles to learn from.
import { entryCount, type FloatArray } from '../../base/tensor.js';
import type { Problem } from '../../pipeline/problem.js';
import type { Run } from '../../pipeline/run.js';
import type { Tile, Tiling } from '../../pipeline/tiles/tiling.js';

/** A larger grid is looked at in part. */
const MAX_SURVEYED = 1024;
const LOOKS = 120;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

interface Survey {
  index: number;
  /** The share of the tile that is missing. */
  missing: number;
  /** For each axis, the mean distance between successive observations along it, in scaled units. */
  steps: Float64Array;
}

export interface Sample {
  /**
   * An endless sequence of tiles, each with a chance in proportion to its gaps, of which any first few range from calm
   * to busy. A tile can come up twice: it then hides other entries, and small tensors need that to have enough.
   */
  tile: (nth: number) => Tile;
  /** The mean step between neighbours, in scaled units: along the tube, or throughout the plane if that is more. */
  roughness: number;
}

export async function sampleOf(problem: Problem, tiling: Tiling, run: Run): Promise<Sample> {
  const count = Math.min(tiling.count, MAX_SURVEYED);
  const surveys: Survey[] = [];
  const surveyAll = (start: number, end: number): void => {
    for (let n = start; n < end; n++)
      surveys.push(survey(problem, tiling.tile(Math.floor((n * tiling.count) / count))));
  };
  await run.inSlices(count, surveyAll, 16 * LOOKS);
  surveys.sort((a, b) => a.steps[2] - b.steps[2]);

  // A tile with next to no observations has nothing to hide. The constant keeps the total above 0.
  let total = 0;
  const running = surveys.map(({ missing }) => (total += Math.min(missing, 50 * (1 - missing)) + 1e-9));
  const tile = (nth: number): Tile => {
    const mark = ((0.33 + nth * GOLDEN) % 1) * total;
    return tiling.tile(surveys[running.findIndex((sum) => sum >= mark)].index);
  };
  const meanStep = (axis: number): number =>
    tiling.shape[axis] > 1 ? surveys.reduce((sum, { steps }) => sum + steps[axis], 0) / count : Infinity;
  return { tile, roughness: Math.max(Math.min(meanStep(0), meanStep(1)), tiling.shape[2] > 1 ? meanStep(2) : 0) };
}

/** From a lattice of entries whose steps are in no simple ratio to the tile's sides. */
function survey({ values, scale }: Problem, { index, spans, shape }: Tile): Survey {
  const looks = Math.min(entryCount(shape), LOOKS);
  const at = new Int32Array(3);
  const distances = new Float64Array(3);
  const pairs = new Int32Array(3);
  let missing = 0;
  for (let n = 0; n < looks; n++) {
    at[0] = ((n * GOLDEN) % 1) * shape[0];
    at[1] = ((n * Math.SQRT2) % 1) * shape[1];
    at[2] = (n / looks) * shape[2];
    const position = spans[0].offsets[at[0]] + spans[1].offsets[at[1]] + spans[2].offsets[at[2]];
    missing += +Number.isNaN(values[position]);
    const axis = n % 3;
    const { offsets } = spans[axis];
    const step = firstStep(values, position - offsets[at[axis]], offsets, at[axis]);
    if (Number.isNaN(step)) continue;
    distances[axis] += Math.min(step / scale.span, 1);
    pairs[axis]++;
  }
  // Rounded, so that a change of units cannot reorder tiles that tie.
  const steps = distances.map((distance, axis) => Math.round((1e4 * distance) / Math.max(pairs[axis], 1)) / 1e4);
  return { index, missing: missing / looks, steps };
}

/** The distance between the first two observations of a line from an index on, or NaN if they are not near. */
function firstStep(values: FloatArray, line: number, offsets: Int32Array, from: number): number {
  let first = NaN;
  for (let i = from; i < Math.min(from + 16, offsets.length); i++) {
    const value = values[line + offsets[i]];
    if (Number.isNaN(first)) first = value;
    else if (!Number.isNaN(value)) return Math.abs(value - first);
  }
  return NaN;
}

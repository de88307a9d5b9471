// From a problem's values, in their order and units, to a grid, and back.
import { skipWords, viewOfBytes } from '../../../base/bytes.js';
import type { FloatArray } from '../../../base/tensor.js';
import { hintOf, unevenTimes } from '../../../pipeline/axes.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Run } from '../../../pipeline/run.js';
import type { Layout } from '../../../pipeline/tiles/layout.js';
import { emptyGrid, EXCLUDED, forEachColumn, type Grid } from './grid.js';

/** Every gap is `SCATTERED` until it is classified. Wild readings are gaps too. */
export async function toGrid(problem: Problem, layout: Layout, run: Run): Promise<Grid> {
  const { values, scale, excluded } = problem;
  const grid = emptyGrid(layout.map(({ length }) => length));
  grid.time = timeOf(problem, layout);
  const strides = layout.map(({ stride }) => stride);
  await forEachColumn(grid.shape, strides, run, (to, from) => readColumn(grid, to, values, from, strides[0], scale));
  if (!excluded) return grid;
  await forEachColumn(grid.shape, strides, run, (to, from) => {
    for (const end = to + grid.shape[0]; to < end; to++, from += strides[0]) {
      if (!excluded[from]) continue;
      grid.gaps[to] = EXCLUDED;
      grid.values[to] = scale.median;
    }
  });
  return grid;
}

/** The depth's, if several axes have uneven times. */
export function timeOf(problem: Problem, layout: Layout): Grid['time'] {
  for (const axis of [2, 0, 1, 3]) {
    const moments = unevenTimes(hintOf(problem, layout[axis]));
    if (moments) return { axis, moments };
  }
  return undefined;
}

function readColumn(
  { values, gaps, shape }: Grid,
  to: number,
  source: FloatArray,
  from: number,
  step: number,
  { offset, span, lowest, highest }: Problem['scale'],
): void {
  const scaled = SCRATCH;
  for (const end = to + shape[0]; to < end; to++, from += step) {
    // Gaps fall at random, so they choose their value by an index instead of a branch.
    const gap = 1 - (+(source[from] >= lowest) & +(source[from] <= highest));
    scaled[0] = (source[from] - offset) / span;
    values[to] = scaled[gap];
    gaps[to] = gap;
  }
}

const SCRATCH = /* @__PURE__ */ new Float64Array(2);

/** Fills the gaps of `target`, which is laid out as the problem's values, from those of a grid. */
export function fillFromGrid(
  target: FloatArray,
  { shape, values, gaps }: Grid,
  { scale, limits }: Problem,
  layout: Layout,
  run: Run,
): Promise<void> {
  const strides = layout.map(({ stride }) => stride);
  const units = Float64Array.of(scale.offset, scale.span, ...limits);
  const filling = { target, step: strides[0], values, rows: shape[0], words: viewOfBytes(gaps), units };
  return forEachColumn(shape, strides, run, fillColumn.bind(undefined, filling));
}

interface Filling {
  target: FloatArray;
  step: number;
  values: Float32Array;
  rows: number;
  /** The kinds of the grid's gaps. */
  words: DataView;
  /** The offset and the span of the scale, and the limits. */
  units: Float64Array;
}

function fillColumn({ target, step, values, rows, words, units }: Filling, first: number, corner: number): void {
  const end = first + rows;
  for (let from = skipWords(words, 0, first, end); from < end; from = skipWords(words, 0, from + 1, end)) {
    const to = corner + (from - first) * step;
    if (target[to] === target[to]) continue;
    const value = units[0] + units[1] * values[from];
    target[to] = value < units[2] ? units[2] : value > units[3] ? units[3] : value;
  }
}

// A grid at a lower resolution, and the way back.
import { columnMajorStrides } from '../../../../base/tensor.js';
import type { Run } from '../../../../pipeline/run.js';
import { emptyGrid, HOLE, OBSERVED, type Grid } from '../grid.js';

/** Each entry is the mean of the observations in a cell of the fine grid. */
export interface Coarse extends Grid {
  /** The entries that a cell spans along each axis. */
  factors: number[];
  /** Mean squares over the observations: of the distance from their cell's mean, and of the step along the depth. */
  detail: number;
  depthStep: number;
}

/** Calls `visit` for each column, with its position and its index along the other three axes. */
function forEachIndexedColumn(
  [rows, cols, depth, channels]: readonly number[],
  run: Run,
  visit: (position: number, col: number, k: number, channel: number) => void,
): Promise<void> {
  const visitAll = (start: number, end: number): void => {
    for (let n = start; n < end; n++)
      visit(n * rows, n % cols, Math.floor(n / cols) % depth, Math.floor(n / cols / depth));
  };
  return run.inSlices(cols * depth * channels, visitAll, 4 * rows);
}

export async function coarsen({ shape, values, gaps }: Grid, factors: number[], run: Run): Promise<Coarse> {
  const coarse = emptyGrid(shape.map((length, axis) => Math.ceil(length / factors[axis])));
  const { values: means, gaps: counts } = coarse;
  const strides = columnMajorStrides(coarse.shape);
  const pixels = shape[0] * shape[1];
  const sums = { scatter: 0, freedom: 0, steps: 0, stepCount: 0 };
  await forEachIndexedColumn(shape, run, (position, col, k, channel) => {
    const first =
      Math.floor(col / factors[1]) * strides[1] + Math.floor(k / factors[2]) * strides[2] + channel * strides[3];
    for (let row = 0; row < shape[0]; row++, position++) {
      if (gaps[position]) continue;
      const cell = first + Math.floor(row / factors[0]);
      const fromMean = values[position] - means[cell];
      sums.freedom += +(counts[cell] > 0);
      means[cell] += fromMean / ++counts[cell];
      sums.scatter += fromMean * (values[position] - means[cell]);
      if (k === 0 || gaps[position - pixels]) continue;
      sums.steps += (values[position] - values[position - pixels]) ** 2;
      sums.stepCount++;
    }
  });
  await run.inSlices(counts.length, (start, end) => {
    for (let cell = start; cell < end; cell++) counts[cell] = counts[cell] > 0 ? OBSERVED : HOLE;
  });
  const [detail, depthStep] = [sums.scatter / Math.max(sums.freedom, 1), sums.steps / Math.max(sums.stepCount, 1)];
  return { ...coarse, factors, detail, depthStep };
}

/** Makes observations of the fine gaps that lie in the chosen cells, by linear interpolation between the cells. */
export async function refine(
  { shape, values, gaps }: Grid,
  { factors, values: cells, shape: coarseShape }: Coarse,
  chosen: Uint8Array,
  run: Run,
): Promise<void> {
  const strides = columnMajorStrides(coarseShape);
  /** The offsets of the cell that holds an index and of the next nearest, and the share of the latter. */
  const around = (axis: number, index: number): [own: number, next: number, share: number] => {
    const own = Math.floor(index / factors[axis]);
    const off = (index + 0.5) / factors[axis] - own - 0.5;
    const next = Math.min(Math.max(own + Math.sign(off), 0), coarseShape[axis] - 1);
    return [own * strides[axis], next * strides[axis], Math.abs(off)];
  };
  const mix = (own: number, next: number, share: number): number => own + share * (next - own);

  await forEachIndexedColumn(shape, run, (position, col, k, channel) => {
    const [[c0, c1, across], [k0, k1, deep]] = [around(1, col), around(2, k)];
    const inRow = (at: number): number =>
      mix(
        mix(cells[at + c0 + k0], cells[at + c1 + k0], across),
        mix(cells[at + c0 + k1], cells[at + c1 + k1], across),
        deep,
      );
    const base = channel * strides[3];
    for (let row = 0; row < shape[0]; row++, position++) {
      if (!gaps[position] || !chosen[base + Math.floor(row / factors[0]) + c0 + k0]) continue;
      const [r0, r1, down] = around(0, row);
      values[position] = mix(inRow(base + r0), inRow(base + r1), down);
      gaps[position] = OBSERVED;
    }
  });
}

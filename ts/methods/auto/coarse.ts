// A tensor at a lower resolution, and the way back.
import { allocate } from '../../base/allocate.js';
import { entryCount, rowMajorStrides } from '../../base/tensor.js';
import type { Problem } from '../../pipeline/problem.js';
import type { Run } from '../../pipeline/run.js';
import type { Layout } from '../../pipeline/tiles/layout.js';

export interface Coarse {
  /** The mean of each cell's observations, in scaled units. Its axes are the fine layout's, in that order. */
  problem: Problem;
  /** The entries that a cell spans along each axis. */
  factors: number[];
  /** Mean squares over the observations: of the distance from their cell's mean, and of the step along the tube. */
  detail: number;
  tubeStep: number;
}

/** Calls `visit` for each tube, with its position in the values and its row, column and channel. */
function forEachTube(
  layout: Layout,
  run: Run,
  visit: (position: number, row: number, col: number, channel: number) => void,
): Promise<void> {
  const [rows, cols, depth, channels] = layout;
  const lengths = [rows.length, cols.length, channels.length];
  const visitAll = (start: number, end: number): void => {
    for (let tube = start; tube < end; tube++) {
      const channel = tube % channels.length;
      const col = Math.floor(tube / channels.length) % cols.length;
      const row = Math.floor(tube / channels.length / cols.length);
      visit(row * rows.stride + col * cols.stride + channel * channels.stride, row, col, channel);
    }
  };
  return run.inSlices(entryCount(lengths), visitAll, depth.length);
}

export async function coarsen(fine: Problem, layout: Layout, factors: number[], run: Run): Promise<Coarse> {
  const { values, scale } = fine;
  const shape = layout.map(({ length }, axis) => Math.ceil(length / factors[axis]));
  const strides = rowMajorStrides(shape);
  const means = allocate(Float32Array, entryCount(shape));
  const counts = new Uint8Array(means.length);
  const { length, stride } = layout[2];
  const sums = { scatter: 0, steps: 0, stepCount: 0 };
  await forEachTube(layout, run, (position, row, col, channel) => {
    const first = Math.floor(row / factors[0]) * strides[0] + Math.floor(col / factors[1]) * strides[1] + channel;
    for (let k = 0, last = NaN; k < length; k++) {
      const reading = values[position + k * stride];
      if (!(reading >= scale.lowest && reading <= scale.highest)) continue;
      const value = (reading - scale.offset) / scale.span;
      const cell = first + Math.floor(k / factors[2]) * strides[2];
      const fromMean = value - means[cell];
      means[cell] += fromMean / ++counts[cell];
      sums.scatter += fromMean * (value - means[cell]);
      if (last === last) {
        sums.steps += (value - last) ** 2;
        sums.stepCount++;
      }
      last = value;
    }
  });

  let observed = 0;
  await run.inSlices(means.length, (start, end) => {
    for (let cell = start; cell < end; cell++) {
      if (counts[cell] > 0) observed++;
      else means[cell] = NaN;
    }
  });
  const unscaled = { ...scale, offset: 0, span: 1, lowest: -Infinity, highest: Infinity };
  return {
    problem: { ...fine, values: means, shape, observed, scale: unscaled, limits: [0, 1], onPreview: undefined },
    factors,
    detail: sums.scatter / Math.max(fine.observed - observed, 1),
    tubeStep: sums.steps / Math.max(sums.stepCount, 1),
  };
}

/** Fills the fine gaps that lie in the chosen cells, by linear interpolation between the cells. Returns their number. */
export async function refine(
  fine: Problem,
  layout: Layout,
  coarse: Coarse,
  chosen: Uint8Array,
  run: Run,
): Promise<number> {
  const { values, scale, limits } = fine;
  const {
    factors,
    problem: { values: cells, shape },
  } = coarse;
  const strides = rowMajorStrides(shape);
  /** The offsets of the cell that holds an index and of the next nearest, and the share of the latter. */
  const around = (axis: number, index: number): [own: number, next: number, share: number] => {
    const own = Math.floor(index / factors[axis]);
    const off = (index + 0.5) / factors[axis] - own - 0.5;
    const next = Math.min(Math.max(own + Math.sign(off), 0), shape[axis] - 1);
    return [own * strides[axis], next * strides[axis], Math.abs(off)];
  };
  const mix = (own: number, next: number, share: number): number => own + share * (next - own);

  const { length, stride } = layout[2];
  let filled = 0;
  await forEachTube(layout, run, (position, row, col, channel) => {
    const [[r0, r1, down], [c0, c1, across]] = [around(0, row), around(1, col)];
    const inSlice = (at: number): number =>
      mix(
        mix(cells[at + r0 + c0], cells[at + r1 + c0], down),
        mix(cells[at + r0 + c1], cells[at + r1 + c1], down),
        across,
      );
    for (let k = 0; k < length; k++) {
      if (!chosen[r0 + c0 + Math.floor(k / factors[2]) * strides[2] + channel]) continue;
      if (!Number.isNaN(values[position + k * stride])) continue;
      const [k0, k1, deep] = around(2, k);
      const value = scale.offset + scale.span * mix(inSlice(k0 + channel), inSlice(k1 + channel), deep);
      values[position + k * stride] = Math.min(Math.max(value, limits[0]), limits[1]);
      filled++;
    }
  });
  return filled;
}

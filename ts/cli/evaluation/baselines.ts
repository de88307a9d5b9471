// The trivial answers, which a method has to beat to be worth its time.
import type { Tensor } from 'dtnn';
import { Axis } from './axis.js';
import type { Hinted } from './hiding.js';

export const BASELINE_TITLES = { mean: 'Mean', linear: 'Linear' };
export type BaselineName = keyof typeof BASELINE_TITLES;

/** The way through a tensor that a straight line takes: one axis, or the two of a folded time. */
export interface Path {
  /** What the caption calls it. */
  name: string;
  axes: number[];
  /** For each step, how far its entry lies from the first of its line, and its moment. */
  offsets: number[];
  times: number[];
}

/** Time, or else every axis that is in order. Rows without order have none. */
export function pathsThrough({ shape, hints }: Pick<Tensor, 'shape'> & Hinted): Path[] {
  const roles = shape.map((_, axis) => hints?.axes?.[axis].role);
  if (hints?.fold) {
    const { stepAxis, cycleAxis, times } = hints.fold;
    const [steps, cycles] = [new Axis(shape, stepAxis), new Axis(shape, cycleAxis)];
    const all = Array.from({ length: steps.length * cycles.length }, (_, step) => step);
    const real = all.filter((step) => !Number.isNaN(times?.[step]));
    const offsets = real.map(
      (step) => (step % steps.length) * steps.stride + Math.floor(step / steps.length) * cycles.stride,
    );
    return [{ name: 'time', axes: [stepAxis, cycleAxis], offsets, times: real.map((step) => times?.[step] ?? step) }];
  }
  const ordered = [...shape.keys()].filter(
    (axis) => shape[axis] > 1 && !['variable', 'sample', 'channel'].includes(roles[axis] ?? ''),
  );
  const time = ordered.find((axis) => roles[axis] === 'time');
  return (time === undefined ? ordered : [time]).map((axis) => {
    const { length, stride } = new Axis(shape, axis);
    const steps = Array.from({ length }, (_, step) => step);
    const { name = `axis ${axis}`, times = steps } = hints?.axes?.[axis] ?? {};
    return { name, axes: [axis], offsets: steps.map((step) => step * stride), times: [...times] };
  });
}

/** Fills gaps in place with the mean of their column, band or channel; where that has no entry, with the mean of all. */
export function fillWithMeans(tensor: Tensor & Hinted): Tensor {
  const { data, shape, hints } = tensor;
  const isOwnScale = (hints?.axes ?? []).map(
    ({ role = '', name }) => (name === 'column' && role !== 'time') || ['variable', 'band', 'channel'].includes(role),
  );
  // An axis beyond the last has one index, so that all entries share a mean.
  const axis = new Axis([...shape, 1], isOwnScale.includes(true) ? isOwnScale.lastIndexOf(true) : shape.length);
  const [sums, counts] = [new Float64Array(axis.length), new Float64Array(axis.length)];
  data.forEach((value, position) => {
    if (Number.isNaN(value)) return;
    sums[axis.indexAt(position)] += value;
    counts[axis.indexAt(position)]++;
  });
  const overall = sums.reduce((a, b) => a + b) / counts.reduce((a, b) => a + b);
  const means = sums.map((sum, index) => (counts[index] > 0 ? sum / counts[index] : overall));
  data.forEach((value, position) => {
    if (Number.isNaN(value)) data[position] = means[axis.indexAt(position)];
  });
  return tensor;
}

/** Fills gaps in place with straight lines, which stay level beyond the last observation. An empty line gets the mean. */
export function fillWithLines(tensor: Tensor & Hinted, { axes, offsets, times }: Path): Tensor {
  const { data, shape } = tensor;
  const along = axes.map((axis) => new Axis(shape, axis));
  for (let start = 0; start < data.length; start++) {
    if (along.some((axis) => axis.indexAt(start) > 0)) continue;
    let last = -1;
    for (let next = 0; next <= offsets.length; next++) {
      const isEnd = next === offsets.length;
      if (isEnd ? last < 0 : Number.isNaN(data[start + offsets[next]])) continue;
      const [from, to] = [last < 0 ? next : last, isEnd ? last : next];
      const [first, second] = [data[start + offsets[from]], data[start + offsets[to]]];
      const slope = from === to ? 0 : (second - first) / (times[to] - times[from]);
      for (let step = last + 1; step < next; step++)
        data[start + offsets[step]] = first + slope * (times[step] - times[from]);
      last = next;
    }
  }
  return fillWithMeans(tensor);
}

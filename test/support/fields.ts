// Random fields, gaps of every usual form, and the trivial fills that a result must not be far worse than.
import { entryCount, rowMajorStrides, unravel } from '../../ts/base/tensor.js';
import { noise } from '../../ts/samples/sample.js';
import { gapError, tensorOf } from './tensors.js';

/** A sum of random waves with a variance of 1, whose features are about `sizes` wide. */
export function field(sizes, random) {
  const waves = Array.from({ length: 40 }, () => [sizes.map((size) => noise(random) / size), 7 * random()]);
  const at = (index, [rates, phase]) => Math.cos(index.reduce((angle, i, axis) => angle + i * rates[axis], phase));
  return (index) => waves.reduce((sum, wave) => sum + at(index, wave), 0) / Math.sqrt(waves.length / 2);
}

export const SCENES = {
  smooth: (shape, random) =>
    field(
      shape.map(() => 2 + 3 * random()),
      random,
    ),
  trend(shape, random) {
    const [slope, ground] = [4, 3].map((size) =>
      field(
        shape.map((_, axis) => (axis > 0 ? size : Infinity)),
        random,
      ),
    );
    return (index) => ((4 * index[0]) / shape[0]) * (1 + 0.2 * slope(index)) + ground(index);
  },
  still: (shape, random) =>
    field(
      shape.map((_, axis) => (axis > 0 ? 1.5 : 60)),
      random,
    ),
};

const slab = (place) => (shape, random) => {
  const axis = Math.floor(random() * shape.length);
  const width = 1 + Math.floor((random() * shape[axis]) / 8);
  const first = Math.floor(place * (shape[axis] - width));
  return (index) => index[axis] >= first && index[axis] < first + width;
};

/** Each gives a test of an index. */
export const GAPS = {
  scattered: (_, random) => () => random() < 0.5,
  first: slab(0),
  middle: slab(0.5),
  last: slab(1),
  corner: (shape) => (index) => index.every((i, axis) => i >= 0.7 * shape[axis]),
};

export const sampled = (shape, scene) => tensorOf(shape, (index, random) => scene(index) + 0.03 * noise(random));

/** The least error of the mean, and of straight lines along any one axis. */
export function trivialError(truth, input) {
  const { data, shape } = input;
  const known = data.filter((value) => !Number.isNaN(value));
  const mean = known.reduce((sum, value) => sum + value) / known.length;
  const along = (axis) => {
    const stride = rowMajorStrides(shape)[axis];
    return Float64Array.from({ length: entryCount(shape) }, (_, at) => {
      if (!Number.isNaN(data[at])) return data[at];
      const index = unravel(at, shape)[axis];
      const reach = (way, room) => {
        for (let n = 1; n <= room; n++)
          if (!Number.isNaN(data[at + way * n * stride])) return [1 / n, data[at + way * n * stride]];
        return [0, 0];
      };
      const [[a, before], [b, after]] = [reach(-1, index), reach(1, shape[axis] - 1 - index)];
      return a + b > 0 ? (a * before + b * after) / (a + b) : mean;
    });
  };
  const fills = [data.map(() => mean), ...shape.map((_, axis) => along(axis))];
  return Math.min(...fills.map((fill) => gapError({ data: fill }, truth, input)));
}

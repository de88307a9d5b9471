// Walking a region of one array beside the same region of another.
import type { Region } from '../../base/regions.js';
import { entryCount, rowMajorStrides } from '../../base/tensor.js';
import type { Run } from '../run.js';

/**
 * Visits a region in runs that are contiguous in two row-major blocks that hold it: `count` entries from `first` on
 * in the one, and from `second` on in the other.
 */
export function forEachRow(
  { start, shape }: Region,
  blocks: readonly [Region, Region],
  run: Run,
  visit: (first: number, second: number, count: number) => void,
): Promise<void> {
  let inner = shape.length - 1;
  while (inner > 1 && blocks.every((block) => block.shape[inner] === shape[inner])) inner--;
  const [a, b] = blocks.map((block) => {
    const strides = rowMajorStrides(block.shape);
    return { strides, corner: start.reduce((at, index, axis) => at + (index - block.start[axis]) * strides[axis], 0) };
  });
  const count = entryCount(shape.slice(inner));
  const visitRows = (from: number, to: number): void => {
    for (let row = from; row < to; row++) {
      let [first, second] = [a.corner, b.corner];
      for (let axis = inner - 1, rest = row; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
        first += (rest % shape[axis]) * a.strides[axis];
        second += (rest % shape[axis]) * b.strides[axis];
      }
      visit(first, second, count);
    }
  };
  return run.inSlices(count && entryCount(shape) / count, visitRows, count);
}

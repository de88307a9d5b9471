// Copies between blocks that leave the calling thread its turns.
import { arrayLike, copyOverlap, type Block, type Region } from '../../base/regions.js';
import { entryCount, type NumericArray } from '../../base/tensor.js';
import type { Run } from '../run.js';

/** Both blocks hold the region. */
export function copyRegion(source: Block, target: Block, { start, shape }: Region, run: Run): Promise<void> {
  const copyRows = (from: number, to: number): void =>
    copyOverlap(source, target, { start: [start[0] + from, ...start.slice(1)], shape: [to - from, ...shape.slice(1)] });
  return run.inSlices(shape[0], copyRows, entryCount(shape.slice(1)));
}

export async function crop<Data extends NumericArray>(
  block: Block<Data>,
  region: Region,
  run: Run,
): Promise<Block<Data>> {
  const part = { start: region.start, shape: region.shape, data: arrayLike(block.data, entryCount(region.shape)) };
  await copyRegion(block, part, region, run);
  return part;
}

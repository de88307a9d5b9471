// The places of a source that are never observed, from a first pass over it.
import { DtnnError } from '../../base/errors.js';
import type { Region } from '../../base/regions.js';
import { entryCount, rowMajorStrides } from '../../base/tensor.js';
import { positionsOf, type ResolvedAxes } from '../axes.js';
import { axesOfPlace } from '../input/exclusion.js';
import { spreadMask, type MaskView } from '../input/mask.js';
import { forEachRow } from '../parts/rows.js';
import type { Run } from '../run.js';
import { BlockExcerpt, type Marks } from './block-excerpt.js';
import { OBSERVED } from './states.js';
import type { RegionSource } from './types.js';

/** A mask with 1 at those places, by the rule of `complete`, but for the hints alone. `blocks` cover the source. */
export async function findUnobserved(
  source: RegionSource,
  axes: ResolvedAxes,
  blocks: readonly Region[],
  marks: Marks,
  run: Run,
): Promise<MaskView> {
  const within = axesOfPlace(axes, axes.time)?.map(({ number }) => Number(number));
  if (!within) {
    const cause =
      'Data that is read by region must name its time or its bands, for `exclude` to find the unobserved places';
    throw new DtnnError('INVALID_OPTION', `${cause}. Give a mask of them instead.`);
  }
  const flat = (lengths: readonly number[]): number[] => lengths.map((own, axis) => (within.includes(axis) ? 1 : own));
  const shape = flat(source.shape);
  const data = new Uint8Array(entryCount(shape)).fill(1);
  for (const block of blocks) {
    const states = (await BlockExcerpt.read(source, block, block, marks, run)).states.bytes;
    const strides = rowMajorStrides(block.shape);
    const offsets = positionsOf(
      within.map((number) => ({ number, length: block.shape[number], stride: strides[number] })),
    );
    const places = { start: block.start.map((first, axis) => (within.includes(axis) ? first : 0)), shape };
    await forEachRow({ start: block.start, shape: flat(block.shape) }, [block, places], run, (from, to, count) => {
      for (let i = 0; i < count; i++)
        for (let n = 0; n < offsets.length && data[to + i]; n++)
          if (states[from + i + offsets[n]] === OBSERVED) data[to + i] = 0;
    });
  }
  return spreadMask({ data, shape }, source.shape, 'exclude');
}

// The places of a source that are not observed at any time, from a first pass over it.
import { DtnnError } from '../../base/errors.js';
import { whole, type Region } from '../../base/regions.js';
import { entryCount, rowMajorStrides } from '../../base/tensor.js';
import type { View } from '../../base/view.js';
import type { ResolvedAxes } from '../axes.js';
import type { Run } from '../run.js';
import { BlockExcerpt, type Marks } from './block-excerpt.js';
import { spreadMask } from './masks.js';
import { forEachRow } from '../parts/rows.js';
import { OBSERVED } from './states.js';
import type { RegionSource } from './types.js';

function timeAxisOf({ axes }: ResolvedAxes): number {
  const roles = axes.map(({ role }) => role);
  const axis = roles.indexOf('time');
  if (axis >= 0 && axis === roles.lastIndexOf('time')) return axis;
  const cause = 'Data that is read by region must name its one time axis, for `exclude` to find the unobserved places';
  throw new DtnnError('INVALID_OPTION', `${cause}. Give a mask of them instead.`);
}

/** A mask with 1 at those places. `blocks` cover the source. */
export async function findUnobserved(
  source: RegionSource,
  axes: ResolvedAxes,
  blocks: readonly Region[],
  marks: Marks,
  run: Run,
): Promise<View> {
  const time = timeAxisOf(axes);
  const at = (lengths: readonly number[], value: number): number[] =>
    lengths.map((own, axis) => (axis === time ? value : own));
  const shape = at(source.shape, 1);
  const data = new Uint8Array(entryCount(shape)).fill(1);
  for (const block of blocks) {
    const states = (await BlockExcerpt.read(source, block, block, marks, run)).states.bytes;
    const [steps, stride] = [block.shape[time], rowMajorStrides(block.shape)[time]];
    const first = { start: block.start, shape: at(block.shape, 1) };
    const places = { start: at(whole(shape).start, block.start[time]), shape };
    await forEachRow(first, [block, places], run, (from, to, count) => {
      for (let i = 0; i < count; i++) {
        for (let step = 0; step < steps && data[to + i]; step++)
          if (states[from + i + step * stride] === OBSERVED) data[to + i] = 0;
      }
    });
  }
  return spreadMask({ data, shape }, source.shape, 'The mask');
}

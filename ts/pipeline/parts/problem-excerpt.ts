// A problem that is in memory, as an excerpt of itself.
import { arrayLike, whole, type Block, type Region } from '../../base/regions.js';
import { entryCount, type FloatArray, type NumericArray } from '../../base/tensor.js';
import type { Problem } from '../problem.js';
import type { Run } from '../run.js';
import { copyRegion } from './copy.js';
import type { Excerpt } from './excerpt.js';
import { firstNaN, type GapFinder } from './gap-map.js';
import { forEachRow } from './rows.js';
import { lapsOf } from './wrap.js';

/** What is written takes the place of gaps, so every part is to be read before any is written. */
export function excerptOf(problem: Problem): Excerpt {
  const { values, excluded } = problem;
  const bounds = whole(problem.shape);
  const block: Block<FloatArray> = { ...bounds, data: values };
  const read = async <Data extends NumericArray>(source: Data, region: Region, run: Run): Promise<Data> => {
    const data = arrayLike(source, entryCount(region.shape));
    for (const { inside, place } of lapsOf(region, problem.shape))
      await copyRegion({ ...bounds, data: source }, { ...place, data }, inside, run);
    return data;
  };
  return {
    bounds,
    locateGaps: (map, run) => map.scan(bounds, gapsToFill(problem), run),
    countGaps: (region, run) => countGaps(problem, region, run),
    read: (region, run) => read(values, region, run),
    readExcluded: excluded && ((region, run) => read(excluded, region, run)),
    write: (completed, core, run) => copyRegion(completed, block, core, run),
  };
}

function gapsToFill({ values, excluded }: Problem): GapFinder {
  return (from, to) => {
    from = firstNaN(values, from, to);
    while (from < to && excluded?.[from]) from = firstNaN(values, from + 1, to);
    return from;
  };
}

async function countGaps({ values, shape, excluded }: Problem, region: Region, run: Run): Promise<number> {
  let total = 0;
  await forEachRow(region, [whole(shape), region], run, (from, _, count) => {
    total += countNaN(values, excluded, from, from + count);
  });
  return total;
}

function countNaN(values: FloatArray, excluded: Uint8Array | undefined, from: number, to: number): number {
  let count = 0;
  for (let i = from; i < to; i++) count += +(values[i] !== values[i] && !excluded?.[i]);
  return count;
}

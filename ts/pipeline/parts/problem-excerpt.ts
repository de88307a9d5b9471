// A problem that is in memory, as an excerpt of itself.
import { whole, type Block, type Region } from '../../base/regions.js';
import type { FloatArray } from '../../base/tensor.js';
import type { Problem } from '../problem.js';
import type { Run } from '../run.js';
import { copyRegion, crop } from './copy.js';
import type { Excerpt } from './excerpt.js';
import { firstNaN, type GapFinder } from './gap-map.js';
import { forEachRow } from './rows.js';

/** What is written takes the place of gaps, so every part is to be read before any is written. */
export function excerptOf(problem: Problem): Excerpt {
  const { values, excluded } = problem;
  const bounds = whole(problem.shape);
  const block: Block<FloatArray> = { ...bounds, data: values };
  return {
    bounds,
    locateGaps: (map, run) => map.scan(bounds, gapsToFill(problem), run),
    countGaps: (region, run) => countGaps(problem, region, run),
    read: async (region, run) => (await crop(block, region, run)).data,
    readExcluded: excluded && (async (region, run) => (await crop({ ...bounds, data: excluded }, region, run)).data),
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

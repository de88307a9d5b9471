// A problem that is in memory, as an excerpt of itself.
import { whole, type Block, type Region } from '../../base/regions.js';
import type { FloatArray } from '../../base/tensor.js';
import type { Problem } from '../problem.js';
import type { Run } from '../run.js';
import { copyRegion, crop } from './copy.js';
import type { Excerpt } from './excerpt.js';
import { nanIn, type GapTest } from './gap-map.js';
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

function gapsToFill({ values, excluded }: Problem): GapTest {
  if (!excluded) return nanIn(values);
  return (from, to) => {
    for (let i = from; i < to; i++) if (values[i] !== values[i] && !excluded[i]) return true;
    return false;
  };
}

async function countGaps({ values, shape, excluded }: Problem, region: Region, run: Run): Promise<number> {
  let total = 0;
  await forEachRow(region, [whole(shape), region], run, (from, _, count) => {
    for (let i = from; i < from + count; i++) total += +(values[i] !== values[i] && !excluded?.[i]);
  });
  return total;
}

// A large tensor with little damage is solved in regions around its gaps, so that the cost follows them.
import { allocate, typeOf } from '../../base/allocate.js';
import { copyOverlap, whole, type Block, type Region } from '../../base/regions.js';
import { sum } from '../../base/statistics.js';
import { entryCount, type FloatArray, type NumericArray } from '../../base/tensor.js';
import type { Problem } from '../../pipeline/problem.js';
import { copyRegion, crop } from '../../pipeline/regions/copy.js';
import { GapMap, nanIn, type GapTest } from '../../pipeline/regions/gap-map.js';
import { hintsWithin, marginsOf, UNCUT } from '../../pipeline/regions/margins.js';
import { PART_COST, partsOf, type Part } from '../../pipeline/regions/parts.js';
import { Tally } from '../../pipeline/regions/tally.js';
import type { Run } from '../../pipeline/run.js';
import type { Outcome } from '../method.js';
import { findGeometry } from './describe/axes.js';

/** Fills the problem's gaps by `solve`, which gets the problem itself unless regions save work. */
export async function solveAroundGaps(
  problem: Problem,
  axis: number | undefined,
  run: Run,
  solve: (problem: Problem) => Promise<Outcome>,
): Promise<Outcome> {
  const parts = await findParts(problem, axis, run);
  if (!parts) return solve(problem);

  const tally = new Tally();
  const solved: Solved[] = [];
  const sizes = parts.map(({ region }) => entryCount(region.shape));
  for (const [n, part] of parts.entries()) {
    const cropped = await problemWithin(problem, part.region, run);
    const filled = await countGaps(problem, part.core, run);
    const onPreview = problem.onPreview && previewer(problem, solved, part);
    const outcome = await run.part(sizes[n] / sum(sizes.slice(n)), () => solve({ ...cropped, onPreview }));
    tally.add(outcome, part.region, filled);
    solved.push({ ...part, values: cropped.values, outcome });
  }
  // Only now, or a later part would take an earlier one's estimates for observations.
  return { ...tally.summary(), ...(await gather(problem, solved, run)) };
}

interface Solved extends Part {
  values: FloatArray;
  outcome: Outcome;
}

async function findParts(problem: Problem, axis: number | undefined, run: Run): Promise<Part[] | undefined> {
  const { values, shape, hints } = problem;
  if (problem.whole || values.length <= PART_COST) return undefined;
  const margins = marginsOf(shape, hints);
  // Along an axis in no order, what is far away tells as much as what is near.
  const { layout, traits } = findGeometry(problem, axis);
  for (const [n, { number }] of layout.entries()) if (number !== null && !traits.ordered[n]) margins[number] = UNCUT;

  const bounds = whole(shape);
  const map = new GapMap(bounds, margins);
  await map.scan(bounds, gapsToFill(problem), run);
  const parts = partsOf(map, { margins, bounds });
  const cost = sum(parts.map(({ region }) => entryCount(region.shape) + PART_COST));
  return parts.length > 0 && cost < values.length ? parts : undefined;
}

function gapsToFill({ values, excluded }: Problem): GapTest {
  if (!excluded) return nanIn(values);
  return (from, to) => {
    for (let i = from; i < to; i++) if (values[i] !== values[i] && !excluded[i]) return true;
    return false;
  };
}

/** It keeps the scale of the whole, and so its judgement of which readings are wild. */
async function problemWithin(problem: Problem, region: Region, run: Run): Promise<Problem> {
  const { shape, hints } = problem;
  const { data: values } = await crop({ ...whole(shape), data: problem.values }, region, run);
  const excluded = problem.excluded && (await crop({ ...whole(shape), data: problem.excluded }, region, run)).data;
  let observed = 0;
  await run.inSlices(values.length, (start, end) => {
    for (let i = start; i < end; i++) observed += +(values[i] === values[i]);
  });
  const own = { values, excluded, observed, shape: [...region.shape], hints: hintsWithin(hints, region, shape) };
  return { ...problem, ...own, whole: { shape } };
}

async function countGaps(problem: Problem, core: Region, run: Run): Promise<number> {
  const { values, observed, excluded } = await problemWithin(problem, core, run);
  return values.length - observed - (excluded?.reduce((count, flag) => count + flag, 0) ?? 0);
}

/** Shows a part's previews in their place, among the parts that are done. */
function previewer({ values, shape, onPreview }: Problem, done: readonly Solved[], part: Part): Problem['onPreview'] {
  return ({ data, fraction }) => {
    const preview = { ...whole(shape), data: values.slice() };
    for (const each of [...done, { ...part, values: data }])
      copyOverlap({ ...each.region, data: each.values }, preview, each.core);
    onPreview?.({ data: preview.data, shape: [...shape], fraction });
  };
}

/** Puts the cores of the parts in the problem's values, and joins their intervals and their bad readings. */
async function gather(
  { values, shape }: Problem,
  solved: readonly Solved[],
  run: Run,
): Promise<Pick<Outcome, 'interval' | 'outliers'>> {
  const join = async <Data extends NumericArray>(
    data: Data,
    of: (part: Solved) => Data | null | undefined,
  ): Promise<Data> => {
    const target: Block = { ...whole(shape), data };
    for (const part of solved) {
      const own = of(part);
      if (own) await copyRegion({ ...part.region, data: own }, target, part.core, run);
    }
    return data;
  };
  const bound = (side: 'lower' | 'upper'): Promise<FloatArray> =>
    join(allocate(typeOf(values), values.length).fill(NaN), ({ outcome }) => outcome.interval?.[side]);
  const has = (name: 'interval' | 'outliers'): boolean => solved.some(({ outcome }) => outcome[name]);

  await join(values, (part) => part.values);
  return {
    interval: has('interval') ? { lower: await bound('lower'), upper: await bound('upper') } : undefined,
    outliers: has('outliers')
      ? await join(new Uint8Array(values.length), ({ outcome }) => outcome.outliers)
      : undefined,
  };
}

// A large tensor with little damage is solved in parts around its gaps, so that the cost follows them.
import { allocate, typeOf } from '../../../base/allocate.js';
import { whole, type Region } from '../../../base/regions.js';
import { sum } from '../../../base/statistics.js';
import { entryCount, type FloatArray, type NumericArray } from '../../../base/tensor.js';
import type { Problem } from '../../../pipeline/problem.js';
import { PART_COST } from '../../../pipeline/parts/boxes.js';
import { copyRegion, crop } from '../../../pipeline/parts/copy.js';
import { nanIn, type GapTest } from '../../../pipeline/parts/gap-map.js';
import { axesOfPart } from '../../../pipeline/parts/hints.js';
import { marginsOf, UNCUT } from '../../../pipeline/parts/margins.js';
import type { Part } from '../../../pipeline/parts/part.js';
import { assemble, costOf, findParts, scatter, type Gaps } from '../../../pipeline/parts/parts.js';
import { forEachRow } from '../../../pipeline/parts/rows.js';
import { Tally } from '../../../pipeline/parts/tally.js';
import type { Run } from '../../../pipeline/run.js';
import type { Outcome } from '../../method.js';
import { findGeometry } from '../route/geometry.js';

/** Fills the problem's gaps by `solve`, which gets the problem itself unless parts save work. */
export async function solveAroundGaps(
  problem: Problem,
  axis: number | undefined,
  run: Run,
  solve: (problem: Problem) => Promise<Outcome>,
): Promise<Outcome> {
  const parts = await partsOf(problem, axis, run);
  if (!parts) return solve(problem);

  const tally = new Tally();
  const solved: Solved[] = [];
  const sizes = parts.map(({ shape }) => entryCount(shape));
  for (const [n, part] of parts.entries()) {
    const cropped = await problemWithin(problem, part, run);
    let filled = 0;
    for (const { core } of part.pieces) filled += await countGaps(problem, core, run);
    const onPreview = problem.onPreview && previewer(problem, solved, part);
    const outcome = await run.part(sizes[n] / sum(sizes.slice(n)), () => solve({ ...cropped, onPreview }));
    tally.add(outcome, part, filled);
    solved.push({ ...part, values: cropped.values, outcome });
  }
  // Only now, or a later part would take an earlier one's estimates for observations.
  return { ...tally.summary(), ...(await gather(problem, solved, run)) };
}

interface Solved extends Part {
  values: FloatArray;
  outcome: Outcome;
}

async function partsOf(problem: Problem, axis: number | undefined, run: Run): Promise<Part[] | undefined> {
  const { values, shape } = problem;
  if (problem.whole || values.length <= PART_COST) return undefined;
  const margins = marginsOf(problem);
  // Along an axis in no order, what is far away tells as much as what is near.
  const { layout, traits } = findGeometry(problem, axis);
  for (const [n, { number }] of layout.entries()) if (number !== null && !traits.ordered[n]) margins[number] = UNCUT;

  const bounds = whole(shape);
  const gaps: Gaps = {
    locateGaps: (map) => map.scan(bounds, gapsToFill(problem), run),
    countGaps: (region) => countGaps(problem, region, run),
  };
  const parts = await findParts(gaps, bounds, { margins, bounds }, run);
  return parts.length > 0 && costOf(parts) < values.length ? parts : undefined;
}

function gapsToFill({ values, excluded }: Problem): GapTest {
  if (!excluded) return nanIn(values);
  return (from, to) => {
    for (let i = from; i < to; i++) if (values[i] !== values[i] && !excluded[i]) return true;
    return false;
  };
}

/** It keeps the scale of the whole, and so its judgement of which readings are wild. */
async function problemWithin(problem: Problem, part: Part, run: Run): Promise<Problem> {
  const { shape } = problem;
  const within = <Data extends NumericArray>(data: Data): Promise<Data> =>
    assemble(part, async (region) => (await crop({ ...whole(shape), data }, region, run)).data, run);
  const values = await within(problem.values);
  const excluded = problem.excluded && (await within(problem.excluded));
  let observed = 0;
  await run.inSlices(values.length, (start, end) => {
    for (let i = start; i < end; i++) observed += +(values[i] === values[i]);
  });
  const own = { values, excluded, observed, shape: [...part.shape], ...axesOfPart(part, problem) };
  return { ...problem, ...own, whole: { shape } };
}

async function countGaps({ values, shape, excluded }: Problem, region: Region, run: Run): Promise<number> {
  let total = 0;
  await forEachRow(region, [whole(shape), region], run, (from, _, count) => {
    for (let i = from; i < from + count; i++) total += +(values[i] !== values[i] && !excluded?.[i]);
  });
  return total;
}

/** Shows a part's previews in their place, among the parts that are done. */
function previewer({ values, shape, onPreview }: Problem, done: readonly Solved[], part: Part): Problem['onPreview'] {
  return ({ data, fraction }) => {
    const preview = { ...whole(shape), data: values.slice() };
    for (const each of [...done, { ...part, values: data }]) scatter(each, each.values, preview);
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
    const target = { ...whole(shape), data };
    for (const part of solved) {
      const own = of(part);
      if (own) for (const { place, core } of part.pieces) await copyRegion({ ...place, data: own }, target, core, run);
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

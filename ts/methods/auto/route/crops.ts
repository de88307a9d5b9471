// Whether a grid is solved whole, or in parts around its gaps, so that the cost follows them. A part also reaches
// round an axis that wraps.
import { sum } from '../../../base/statistics.js';
import { entryCount } from '../../../base/tensor.js';
import { seeksOutliers } from '../../../pipeline/output/outliers.js';
import type { AutoOptions } from '../../../pipeline/options.js';
import { marginsOf, UNCUT, withMargins, type Margin } from '../../../pipeline/parts/margins.js';
import type { Part } from '../../../pipeline/parts/part.js';
import { findParts, partAround } from '../../../pipeline/parts/parts.js';
import { excerptOf } from '../../../pipeline/parts/problem-excerpt.js';
import { boundsOf, describeWraps } from '../../../pipeline/parts/wrap.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Decision } from '../../../pipeline/result.js';
import type { Run } from '../../../pipeline/run.js';
import type { Geometry } from './geometry.js';

/** Parts are copied in and out, which pays only if they hold less than this share of the entries. */
const WORTH = 0.9;

export async function findCrops(
  problem: Problem,
  geometry: Geometry,
  { outliers }: Pick<AutoOptions, 'outliers'>,
  run: Run,
): Promise<[Part[] | undefined, ...Decision[]]> {
  if (problem.whole || problem.wanted === 0) return [undefined];
  const [excerpt, margins, bounds] = [excerptOf(problem), marginsFor(problem, geometry), boundsOf(problem)];
  const core = excerpt.bounds;
  if (seeksOutliers(outliers)) {
    const region = withMargins(core, margins, bounds);
    const wraps = describeWraps([region], problem);
    return [
      wraps.length > 0 ? [partAround({ core, region })] : undefined,
      { choice: 'Every reading was searched.', reason: 'Bad readings were asked for, and may lie anywhere.' },
      ...wraps,
    ];
  }

  const parts = await findParts(excerpt, core, { margins, bounds }, run);
  const wraps = describeWraps(
    parts.flatMap(({ pieces }) => pieces.map(({ region }) => region)),
    problem,
  );
  const share = sum(parts.map(({ shape }) => entryCount(shape))) / problem.values.length;
  if (parts.length === 0 || share > WORTH) return [wraps.length > 0 ? parts : undefined, ...wraps];
  const count = sum(parts.map(({ pieces }) => pieces.length));
  const choice = `Only ${count === 1 ? 'a box' : `${count} boxes`} around the gaps ${count === 1 ? 'was' : 'were'} read.`;
  return [
    parts,
    { choice, reason: `The gaps and their surroundings are ${Math.ceil(100 * share)}% of the data.` },
    ...wraps,
  ];
}

/** The plane is space, where it is beyond doubt. Along an axis in no order, what is far tells as much as what is near. */
function marginsFor(problem: Problem, { layout, traits, settled }: Geometry): Margin[] {
  const isPlane = (number: number): boolean => settled && layout.slice(0, 2).some((axis) => axis.number === number);
  const axes = problem.axes.map((axis) => ({
    ...axis,
    role: axis.role ?? (isPlane(axis.number) ? 'space' : undefined),
  }));
  const margins = marginsOf({ ...problem, axes });
  for (const [n, { number }] of layout.entries()) if (number !== null && !traits.ordered[n]) margins[number] = UNCUT;
  return margins;
}

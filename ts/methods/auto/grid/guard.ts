// The guard of grids.
import type { Run } from '../../../pipeline/run.js';
import { DtnnError } from '../../../base/errors.js';
import type { Scene } from './describe/scene.js';
import { copyOf, GAP_KINDS, HOLE, type Grid } from './grid.js';
import { fillTrivially } from './solve/plan.js';
import { inGrid, survey, surveyTiling, type Survey } from './solve/survey.js';
import { aroundGaps } from './solve/tiles.js';

/** A fill is far from every reading if it lies this many times their range beyond them. */
const FAR = 1;
/** The guard looks at the two readings nearest to a gap. */
const RIM = 2;

/**
 * Replaces the implausible fills of a solved grid, by the tests of `cpp/gaps/guard.h`, and returns their positions.
 * Scattered gaps are validated just as they lie, so they are looked at only if a fill is far out of range.
 */
export async function guardGrid(grid: Grid, scene: Scene, run: Run): Promise<number[]> {
  const [lowest, highest] = await rangeOf(grid, run);
  const limits = { lowest: lowest.reading - FAR, highest: highest.reading + FAR };
  const kinds = lowest.fill < limits.lowest || highest.fill > limits.highest ? GAP_KINDS : [HOLE];
  if (kinds.every((kind) => scene.counts[kind] === 0)) return [];
  const trivial = (grid.trivial ??= await fillTrivially(copyOf(grid), scene, run));

  const found = new Set<number>();
  const work: Survey['work'] = async (tile) => {
    const part = await aroundGaps(grid, tile, kinds, RIM, run);
    return part && { part, inputs: limits };
  };
  const onTile: Survey['onTile'] = ({ positions }, part) => {
    for (const position of positions) found.add(inGrid(part, position));
  };
  const fields = { variance: undefined, trivial: trivial.values, trivialVariance: trivial.variance };
  await survey(grid, { task: 'guard', tiling: surveyTiling(grid.shape, 2 * RIM), fields, work, onTile }, run);
  for (const position of found) grid.values[position] = trivial.values.at(position);
  return [...found];
}

/** How far the readings and the fills reach beyond [0, 1], which the readings span unless the caller gave a range. */
async function rangeOf({ values, gaps }: Grid, run: Run): Promise<{ reading: number; fill: number }[]> {
  const [lowest, highest] = [0, 1].map((end) => ({ reading: end, fill: end }));
  await run.inSlices(values.length, (start, end) => {
    for (let i = firstOutside(values, start, end); i < end; i = firstOutside(values, i + 1, end)) {
      if (!Number.isFinite(values[i])) throw new DtnnError('NUMERICAL_FAILURE', 'The solver overflowed.');
      const kind = gaps[i] ? 'fill' : 'reading';
      lowest[kind] = Math.min(lowest[kind], values[i]);
      highest[kind] = Math.max(highest[kind], values[i]);
    }
  });
  return [lowest, highest];
}

function firstOutside(values: Float32Array, from: number, end: number): number {
  while (from < end && values[from] >= 0 && values[from] <= 1) from++;
  return from;
}

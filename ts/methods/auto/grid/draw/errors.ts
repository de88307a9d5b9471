// Errors for an expected fill, which make it as rough as the readings around it: `cpp/texture/errors.cpp`.
import { sum } from '../../../../base/statistics.js';
import type { Run } from '../../../../pipeline/run.js';
import { tileSeed } from '../../../../pipeline/tiles/jobs.js';
import type { Tile } from '../../../../pipeline/tiles/tiling.js';
import type { Scene } from '../describe/scene.js';
import { blocks } from '../estimators/reach.js';
import { gridOf, WANTED, type Grid } from '../grid.js';
import { survey, type Survey } from '../solve/survey.js';
import { aroundGaps, forEachTileColumn, partOf, tilingOf } from '../solve/tiles.js';
import { assess, type Grounds } from '../trust/assess.js';

/** Each block has a variogram of its own. */
const BLOCK = { plane: { side: 768, overlap: 48 }, stack: { side: 192, overlap: 24 }, depth: 64, depthOverlap: 12 };
/** In pixels around the gaps: the readings that give it. */
const SIGHT = 48;
/** The probability within one standard deviation of a normal distribution. */
const ONE_DEVIATION = 0.683;

/** The squared error to expect at each gap. Undefined if too few readings could be hidden to tell. */
export async function variancesOf(
  grid: Grid,
  grounds: Grounds,
  scene: Scene,
  run: Run,
): Promise<Float32Array | undefined> {
  const { error, reaches } = await assess(grid, grounds, ONE_DEVIATION, scene, run);
  if (!reaches || error === null) return grid.trivial?.variance.addTo(new Float32Array(grid.gaps.length), 1, run);
  // Real errors have heavier tails than normal ones, so it is their mean square that sets the scale.
  let total = 0;
  await run.inSlices(reaches.length, (start, end) => {
    for (let i = start; i < end; i++) total += reaches[i] = grid.gaps[i] & WANTED ? reaches[i] ** 2 : 0;
  });
  const factor = (error * sum(scene.counts.slice(1))) / (total || 1);
  await run.inSlices(reaches.length, (start, end) => {
    for (let i = start; i < end; i++) reaches[i] *= factor;
  });
  return reaches;
}

/** The grid's values, with errors added in the gaps of these kinds. */
export async function withErrors(
  grid: Grid,
  variances: Float32Array,
  kinds: readonly number[],
  seed: number,
  run: Run,
): Promise<Float32Array> {
  const { shape, gaps } = grid;
  const values = grid.values.slice();
  const bits = sum(kinds);
  let count = 0;
  const work: Survey['work'] = async (tile) => {
    const ownSeed = tileSeed(seed, count++);
    const part = await aroundGaps(grid, tile, kinds, SIGHT, run);
    if (!part) return undefined;
    const own = await partOf(variances, part, run);
    await forEachTileColumn(part, run, (to, from) => {
      for (let i = 0; i < part.shape[0]; i++) if (!(gaps[from + i] & bits)) own[to + i] = 0;
    });
    return { part, inputs: { variances: own, seed: ownSeed } };
  };
  // The blocks' errors are independent, so it is the squares of their shares that must add up to 1.
  const onTile: Survey['onTile'] = ({ errors }, part: Tile) =>
    forEachTileColumn(part, run, (from, to, weight) => {
      part.spans[0].weights.forEach((taper, i) => (values[to + i] += Math.sqrt(weight * taper) * errors[from + i]));
    });
  const tiling = tilingOf(shape, blocks(shape, { ...BLOCK, ...(shape[2] > 1 ? BLOCK.stack : BLOCK.plane) }));
  await survey(gridOf({ shape, gaps, values: grid.values }), { task: 'drawErrors', tiling, work, onTile }, run);
  return values;
}

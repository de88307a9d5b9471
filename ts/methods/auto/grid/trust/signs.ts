// The signs of a large error at an entry: `cpp/trust/signs.h`.
import type { Job } from '../../../../core/job.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Tile } from '../../../../pipeline/tiles/tiling.js';
import type { Scene } from '../describe/scene.js';
import { indexAt, type Grid } from '../grid.js';
import { partOf, partOfPlane } from '../solve/tiles.js';
import { survey, surveyTiling, type Survey } from './survey.js';

/** How far the signs look. */
export const SIGN_REACH = 16;
export const SIGN_COUNT = 15;

/** The signs count in the scene's spread, so that an error model serves data in any units. */
export function unitOf({ spread }: Scene): number {
  return Math.max(spread, 1e-4);
}

/** What the tasks need to make the signs of a part. */
export async function signInputs({ trivial }: Grid, part: Tile, scene: Scene, run: Run): Promise<Job['inputs']> {
  return { unit: unitOf(scene), trivialVariance: trivial && (await partOf(trivial.variance, part, run)) };
}

/** The grid with the estimators' own variance, or without it, as a model was fitted. */
export function withDoubt(grid: Grid, usesDoubt: boolean): Grid {
  return { ...grid, doubt: usesDoubt ? (grid.doubt ?? new Float32Array(grid.values.length)) : undefined };
}

/** The signs at each of these positions of a filled grid, one position after the other. */
export async function signsAt(
  grid: Grid,
  positions: readonly number[],
  usesDoubt: boolean,
  scene: Scene,
  run: Run,
): Promise<Float32Array> {
  const tiling = surveyTiling(grid.shape, SIGN_REACH);
  const asked = new Map<number, { inTile: number[]; nth: number[] }>();
  positions.forEach((position, nth) => {
    const { tile, inTile } = tiling.locate(indexAt(position, grid.shape));
    const entry = asked.get(tile) ?? { inTile: [], nth: [] };
    entry.inTile.push(inTile);
    entry.nth.push(nth);
    asked.set(tile, entry);
  });
  const signs = new Float32Array(SIGN_COUNT * positions.length);
  const work: Survey['work'] = async (tile) => {
    const indices = asked.get(tile.index)?.inTile.map((position) => indexAt(position, tile.shape));
    if (!indices) return undefined;
    const from = [0, 1].map((axis) => Math.max(Math.min(...indices.map((index) => index[axis])) - SIGN_REACH, 0));
    const to = [0, 1].map((axis) => Math.max(...indices.map((index) => index[axis])) + 1 + SIGN_REACH);
    const part = partOfPlane(tile, from, to);
    const [rows, cols] = part.shape;
    const inPart = indices.map(([row, col, k]) => row - from[0] + rows * (col - from[1] + cols * k));
    return { part, inputs: { ...(await signInputs(grid, part, scene, run)), positions: inPart } };
  };
  const onTile: Survey['onTile'] = (outputs, tile) => {
    const order = asked.get(tile.index)?.nth ?? [];
    order.forEach((nth, n) =>
      signs.set(outputs.signs.subarray(n * SIGN_COUNT, (n + 1) * SIGN_COUNT), nth * SIGN_COUNT),
    );
  };
  await survey(withDoubt(grid, usesDoubt), { task: 'signs', tiling, work, onTile }, run);
  return signs;
}

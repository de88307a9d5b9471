// The features of a large error at an entry: `cpp/trust/features.h`.
import type { Job } from '../../../../core/job.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Tile } from '../../../../pipeline/tiles/tiling.js';
import type { Scene } from '../describe/scene.js';
import { indexAt, type Grid } from '../grid.js';
import { partOf, partOfPlane } from '../solve/tiles.js';
import { survey, surveyTiling, type Survey } from './survey.js';

/** How far the features look. */
export const FEATURE_REACH = 16;
export const FEATURE_COUNT = 15;

/** The features count in the scene's spread, so that an error model serves data in any units. */
export function unitOf({ spread }: Scene): number {
  return Math.max(spread, 1e-4);
}

/** What the tasks need to make the features of a part. */
export async function featureInputs({ trivial }: Grid, part: Tile, scene: Scene, run: Run): Promise<Job['inputs']> {
  return { unit: unitOf(scene), trivialVariance: trivial && (await partOf(trivial.variance, part, run)) };
}

/** The grid with the estimators' own variance, or without it, as a model was fitted. */
export function withVariance(grid: Grid, usesVariance: boolean): Grid {
  return { ...grid, variance: usesVariance ? (grid.variance ?? new Float32Array(grid.values.length)) : undefined };
}

/** The features at each of these positions of a filled grid, one position after the other. */
export async function featuresAt(
  grid: Grid,
  positions: readonly number[],
  usesVariance: boolean,
  scene: Scene,
  run: Run,
): Promise<Float32Array> {
  const tiling = surveyTiling(grid.shape, FEATURE_REACH);
  const asked = new Map<number, { inTile: number[]; nth: number[] }>();
  positions.forEach((position, nth) => {
    const { tile, inTile } = tiling.locate(indexAt(position, grid.shape));
    const entry = asked.get(tile) ?? { inTile: [], nth: [] };
    entry.inTile.push(inTile);
    entry.nth.push(nth);
    asked.set(tile, entry);
  });
  const features = new Float32Array(FEATURE_COUNT * positions.length);
  const work: Survey['work'] = async (tile) => {
    const indices = asked.get(tile.index)?.inTile.map((position) => indexAt(position, tile.shape));
    if (!indices) return undefined;
    const from = [0, 1].map((axis) => Math.max(Math.min(...indices.map((index) => index[axis])) - FEATURE_REACH, 0));
    const to = [0, 1].map((axis) => Math.max(...indices.map((index) => index[axis])) + 1 + FEATURE_REACH);
    const part = partOfPlane(tile, from, to);
    const [rows, cols] = part.shape;
    const inPart = indices.map(([row, col, k]) => row - from[0] + rows * (col - from[1] + cols * k));
    return { part, inputs: { ...(await featureInputs(grid, part, scene, run)), positions: inPart } };
  };
  const onTile: Survey['onTile'] = (outputs, tile) => {
    const order = asked.get(tile.index)?.nth ?? [];
    order.forEach((nth, n) =>
      features.set(outputs.features.subarray(n * FEATURE_COUNT, (n + 1) * FEATURE_COUNT), nth * FEATURE_COUNT),
    );
  };
  await survey(withVariance(grid, usesVariance), { task: 'features', tiling, work, onTile }, run);
  return features;
}

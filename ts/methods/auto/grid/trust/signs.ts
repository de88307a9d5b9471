// The signs of a large error at an entry: `cpp/trust/signs.h`.
import type { Run } from '../../../../pipeline/run.js';
import type { Scene } from '../describe/scene.js';
import { indexAt, type Grid } from '../grid.js';
import { partOfPlane } from '../solve/tiles.js';
import { survey, surveyTiling, type Survey } from './survey.js';

/** How far the signs look. */
export const SIGN_REACH = 16;

/** The signs at each of these positions of a filled grid, one position after the other. */
export async function signsAt(grid: Grid, positions: readonly number[], scene: Scene, run: Run): Promise<Float32Array> {
  const tiling = surveyTiling(grid.shape, SIGN_REACH);
  const asked = new Map<number, { inTile: number[]; nth: number[] }>();
  positions.forEach((position, nth) => {
    const { tile, inTile } = tiling.locate(indexAt(position, grid.shape));
    const entry = asked.get(tile) ?? { inTile: [], nth: [] };
    entry.inTile.push(inTile);
    entry.nth.push(nth);
    asked.set(tile, entry);
  });
  let signs = new Float32Array(0);
  const work: Survey['work'] = (tile) => {
    const indices = asked.get(tile.index)?.inTile.map((position) => indexAt(position, tile.shape));
    if (!indices) return undefined;
    const from = [0, 1].map((axis) => Math.max(Math.min(...indices.map((index) => index[axis])) - SIGN_REACH, 0));
    const to = [0, 1].map((axis) => Math.max(...indices.map((index) => index[axis])) + 1 + SIGN_REACH);
    const part = partOfPlane(tile, from, to);
    const [rows, cols] = part.shape;
    const inPart = indices.map(([row, col, k]) => row - from[0] + rows * (col - from[1] + cols * k));
    return { part, inputs: { spread: scene.spread, positions: inPart } };
  };
  const onTile: Survey['onTile'] = (outputs, tile) => {
    const order = asked.get(tile.index)?.nth ?? [];
    const count = outputs.signs.length / order.length;
    if (signs.length === 0) signs = new Float32Array(count * positions.length);
    order.forEach((nth, n) => signs.set(outputs.signs.subarray(n * count, (n + 1) * count), nth * count));
  };
  await survey(grid, { task: 'signs', tiling, work, onTile }, run);
  return signs;
}

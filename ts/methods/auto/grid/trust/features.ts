// The features of a large error at an entry: `cpp/trust/features.h`.
import type { Run } from '../../../../pipeline/run.js';
import type { Tiling } from '../../../../pipeline/tiles/tiling.js';
import type { Scene } from '../describe/scene.js';
import { copyFloats, indexAt, type Grid } from '../grid.js';
import { survey, surveyTiling, type Survey } from '../solve/survey.js';
import { partOfPlane, type Fields } from '../solve/tiles.js';

/** How far the features look. */
export const FEATURE_REACH = 16;
export const FEATURE_COUNT = 15;

/** The features count in the scene's spread, so that an error model serves data in any units. */
export function unitOf({ spread }: Scene): number {
  return Math.max(spread, 1e-4);
}

/** What the tasks make the features from: with the estimators' own variance or without, as a model was fitted. */
export function featureFields({ variance, residuals, trivial }: Grid, usesVariance: boolean): Fields {
  const own = usesVariance ? { variance, residuals } : { variance: undefined };
  return { ...own, trivialVariance: trivial?.variance };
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
  const asked = byTile(positions, tiling, grid);
  const features = new Float32Array(FEATURE_COUNT * positions.length);
  const work: Survey['work'] = (tile) => {
    const own = asked.get(tile.index);
    if (!own) return undefined;
    const from = [own.rows, own.cols].map((indices) => Math.max(Math.min(...indices) - FEATURE_REACH, 0));
    const to = [own.rows, own.cols].map((indices) => Math.max(...indices) + 1 + FEATURE_REACH);
    const part = partOfPlane(tile, from, to);
    const [rows, cols] = part.shape;
    const inPart = own.slices.map((k, n) => own.rows[n] - from[0] + rows * (own.cols[n] - from[1] + cols * k));
    return { part, inputs: { unit: unitOf(scene), usesVariance, positions: new Int32Array(inPart) } };
  };
  const onTile: Survey['onTile'] = (outputs, tile) =>
    scatterRows(outputs.features as Float32Array, asked.get(tile.index)?.nth ?? [], features);
  await survey(grid, { task: 'features', tiling, fields: featureFields(grid, usesVariance), work, onTile }, run);
  return features;
}

/** The positions that fall to a tile: their indices in it, and their places in the list. */
type Asked = Record<'rows' | 'cols' | 'slices' | 'nth', number[]>;

function byTile(positions: readonly number[], tiling: Tiling, { shape }: Grid): Map<number, Asked> {
  const asked = new Map<number, Asked>();
  const [rows, cols] = tiling.shape;
  for (let nth = 0; nth < positions.length; nth++) {
    const { tile, inTile } =
      tiling.count > 1 ? tiling.locate(indexAt(positions[nth], shape)) : { tile: 0, inTile: positions[nth] };
    let own = asked.get(tile);
    if (!own) asked.set(tile, (own = { rows: [], cols: [], slices: [], nth: [] }));
    const column = Math.floor(inTile / rows);
    own.rows.push(inTile % rows);
    own.cols.push(column % cols);
    own.slices.push(Math.floor(column / cols));
    own.nth.push(nth);
  }
  return asked;
}

function scatterRows(rows: Float32Array, places: readonly number[], features: Float32Array): void {
  for (let n = 0; n < places.length; n++)
    copyFloats(features, rows, FEATURE_COUNT, places[n] * FEATURE_COUNT, n * FEATURE_COUNT);
}

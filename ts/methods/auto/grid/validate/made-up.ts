// Gaps for a fit to learn from, where the data has none of their kind.
import { seededRandom } from '../../../../base/random.js';
import { clamp } from '../../../../base/statistics.js';
import type { Run } from '../../../../pipeline/run.js';
import { describe, type Scene } from '../describe/scene.js';
import { crop, forEachBoxColumn, HOLE, OBSERVED, SCATTERED, type Grid } from '../grid.js';
import { hideScattered } from './hide.js';

/** They are made in a box of at most these lengths, in the middle of the grid. */
const BOX = [384, 384, 48, 4];
/** The share of the entries that is lost: one by one, or in squares of this side, as to a brush or a lost packet. */
const MADE_UP = { scattered: 0.4, holes: 0.06, side: 14 };

export async function withMadeUpGaps(
  { grid: source, scene }: { grid: Grid; scene: Scene },
  kind: number,
  run: Run,
): Promise<{ grid: Grid; scene: Scene }> {
  const size = source.shape.map((length, axis) => Math.min(length, BOX[axis]));
  const grid = await crop(source, { from: size.map((length, axis) => (source.shape[axis] - length) >> 1), size }, run);
  const random = seededRandom(scene.seed);
  if (kind === SCATTERED)
    hideScattered(grid, [false, false, false, false], MADE_UP.scattered * grid.gaps.length, random);

  const square = [0, 1].map((axis) => clamp(size[axis] >> 2, 1, MADE_UP.side));
  const count = kind === HOLE ? (MADE_UP.holes * size[0] * size[1] * size[2]) / square[0] / square[1] : 0;
  for (let n = 0; n < count; n++) {
    const box = { size: [...square, 1, size[3]], from: [0, 0, 0, 0] };
    box.from = box.size.map((length, axis) => Math.floor(random() * (size[axis] - length + 1)));
    await forEachBoxColumn(box, size, run, (_, first) => {
      for (let at = first; at < first + square[0]; at++) if (grid.gaps[at] === OBSERVED) grid.gaps[at] = HOLE;
      grid.values.fill(0, first, first + square[0]);
    });
  }
  return { grid, scene: await describe(grid, scene, run) };
}

// Realistic versions of a grid. Wide holes in pictures and clips get texture; other gaps get the expected fill plus an
// error of the right size and roughness.
import { seededRandom } from '../../../../base/random.js';
import type { FloatArray } from '../../../../base/tensor.js';
import { blankWhere } from '../../../../pipeline/output/blank.js';
import { writeCrop } from '../../../../pipeline/parts/crops.js';
import { excerptOf } from '../../../../pipeline/parts/problem-excerpt.js';
import type { Problem } from '../../../../pipeline/problem.js';
import type { Decision, Warning } from '../../../../pipeline/result.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Outcome } from '../../../method.js';
import { fillPlainly } from '../../../plain.js';
import type { GridRoute } from '../../route/index.js';
import type { Texturing } from '../../route/texture.js';
import { coderFor } from '../codings/index.js';
import { fillFromGrid } from '../convert.js';
import { GAP_KINDS, gridOf, SCATTERED } from '../grid.js';
import type { LaidOut } from '../lay-out.js';
import { isLaidOut, layoutFor, type Piece, type Pieces } from '../pieces.js';
import { withErrors } from './errors.js';
import { drawTexture } from './texture.js';

/** From this width in pixels, the expected fill of a hole in a picture is plainly a smear. */
const WIDE = 24;

/** What the fill of a piece leaves for its draws. */
export interface Expectation {
  piece: Piece;
  /** The piece's values as they were, with their gaps. */
  given: FloatArray;
  /** The filled grids that stand for it. One whose readings are all the same has none. */
  grids: (FilledGrid | undefined)[];
}

export interface FilledGrid extends Pick<LaidOut, 'grid' | 'layout'> {
  variances: Float32Array | undefined;
  /** 1 for each bad reading. */
  outliers: Outcome['outliers'];
}

type Drawn = Pick<Outcome, 'draws' | 'route'>;

/** The seeds of a version depend on its number alone, not on how many are asked for. */
function seedsOf({ seed }: Problem, version: number): () => number {
  const random = seededRandom((seed + version * 2 ** 32) % Number.MAX_SAFE_INTEGER);
  return () => Math.floor(random() * 2 ** 32);
}

/** Makes each version from a copy of the problem's values, but the first in place, and so last. */
async function drawEach(
  problem: Problem,
  run: Run,
  draw: (values: FloatArray, nextSeed: () => number, onProgress: (share: number) => void) => Promise<void>,
): Promise<FloatArray[]> {
  run.enter('solving', 0.97);
  const later: FloatArray[] = [];
  for (let n = 1; n <= problem.draws; n++) {
    const values = n < problem.draws ? problem.values.slice() : problem.values;
    await draw(values, seedsOf(problem, n % problem.draws), (share) => run.advance((n - 1 + share) / problem.draws));
    if (n < problem.draws) later.push(values);
  }
  return later;
}

/** For a picture whose gaps all get texture, and which so needs neither a fit nor an expected fill. */
export async function drawAlone(problem: Problem, route: GridRoute, texturing: Texturing, run: Run): Promise<Outcome> {
  const draws = await drawEach(problem, run, (values, nextSeed, onProgress) =>
    drawTexture(problem, values, texturing, nextSeed(), onProgress, run),
  );
  return {
    axis: route.geometry.layout[3].number,
    tiles: texturing.sites.length,
    iterations: 0,
    converged: true,
    draws,
  };
}

/** Turns the expected fill in the problem's values into the first version, and returns the others. */
export async function drawGrid(
  { problem, route }: Pieces,
  { expectations, outcome }: { expectations: readonly Expectation[]; outcome: Outcome },
  run: Run,
): Promise<Drawn> {
  const { texturing, isPictorial, geometry } = route;
  // In a clip, errors in a hole would flicker. In a picture with texture, the holes that are left are few and thin.
  const kinds = isPictorial && (texturing || geometry.layout[2].length > 1) ? [SCATTERED] : GAP_KINDS;
  const followsMotion = (outcome.weights?.flow ?? 0) > 0.5;
  const draws = await drawEach(problem, run, async (values, nextSeed, onProgress) => {
    for (const expectation of expectations) {
      const drawn = await drawPiece(expectation, route, kinds, nextSeed, run);
      if (route.parts) await writeCrop(excerptOf({ ...problem, values }), expectation.piece.part, drawn, run);
      else values.set(drawn);
    }
    if (texturing) await drawTexture(problem, values, { ...texturing, followsMotion }, nextSeed(), onProgress, run);
    onProgress(1);
  });
  const isKnown = expectations.every(({ grids }) => grids.every((grid) => !grid || grid.variances));
  const which = kinds.length > 1 ? 'The gaps' : 'Scattered gaps, if there are any,';
  const decision: Decision = isKnown
    ? {
        choice: `${which} got errors that make them as rough as the readings around them.`,
        reason: 'A realistic fill was asked for.',
      }
    : {
        choice: 'Some gaps kept their expected values.',
        reason: 'Too few readings could be hidden to tell their errors.',
      };
  return { draws, route: [decision] };
}

/** It goes through a coder of its own, so that kinds, units and bounds hold as they do for the expected fill. */
async function drawPiece(
  { piece, given, grids }: Expectation,
  route: GridRoute,
  kinds: readonly number[],
  nextSeed: () => number,
  run: Run,
): Promise<FloatArray> {
  const own = { ...piece.problem, values: given.slice(), level: undefined };
  const coder = await coderFor(own, layoutFor(own, route), route.coding, run);
  for (const [nth, filled] of grids.entries()) {
    const coded = await coder.encode(nth);
    if (filled) {
      const { grid, layout, variances, outliers } = filled;
      const values = variances ? await withErrors(grid, variances, kinds, nextSeed(), run) : grid.values;
      if (coded.outliers === 'replace') await blankWhere(outliers ?? undefined, coded.values, run);
      await fillFromGrid(coded.values, gridOf({ ...grid, values }), coded, layout, run);
    } else await fillPlainly(coded, undefined, run);
    await coder.decode(nth, coded, {
      axis: null,
      tiles: 0,
      iterations: 0,
      converged: true,
      outliers: filled?.outliers,
    });
  }
  return own.values;
}

/** The advice, if it is due, that goes with an expected fill. */
export function adviseRealistic({ route, all }: Pieces): Warning[] {
  const scenes = all
    .map(({ first }) => first)
    .filter(isLaidOut)
    .map(({ scene }) => scene);
  const width = scenes.reduce((widest, { holeWidth, shape }) => Math.max(widest, shape[2] === 1 ? holeWidth : 0), 0);
  if (!route.isPictorial || width < WIDE) return [];
  const message =
    `A hole is about ${Math.round(width)} pixels wide, and the fill with the least error is smooth there. ` +
    "For one that looks like its surroundings, use `fill: 'realistic'`.";
  return [{ code: 'WIDE_HOLE', message }];
}

// From a problem and its route to the grids that are fitted and filled: cropped, coded and laid out.
import { whole } from '../../../base/regions.js';
import { observationsOf } from '../../../pipeline/input/read.js';
import { readCrop, type Crop } from '../../../pipeline/parts/crops.js';
import { axesOfPart } from '../../../pipeline/parts/hints.js';
import { partAround } from '../../../pipeline/parts/parts.js';
import { excerptOf } from '../../../pipeline/parts/problem-excerpt.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Decision } from '../../../pipeline/result.js';
import type { Run } from '../../../pipeline/run.js';
import { axesOf, type Layout } from '../../../pipeline/tiles/layout.js';
import { areNeighboursAlike, nameLayout } from '../route/geometry.js';
import type { GridRoute } from '../route/index.js';
import { stepAlong } from '../shared/roughness.js';
import type { Coder } from './codings/coder.js';
import { coderFor } from './codings/index.js';
import { layOut, turn, type LaidOut } from './lay-out.js';
import { Sketch } from './solve/previews.js';
import { betterOrder } from './validate/depth-axis.js';

/** A crop as a problem of its own. */
export interface Piece extends Pick<Crop, 'part' | 'gaps'> {
  problem: Problem;
  coder: Coder;
  /** The first of the grids that stand for it, on which the fit is made. A problem, if its readings are all the same. */
  first: LaidOut | Problem;
}

export interface Pieces {
  problem: Problem;
  route: GridRoute;
  /** The one with the most gaps is first. */
  all: Piece[];
  /** A better order of the route's axes, if the gaps or a trial showed one. */
  order: number[] | undefined;
  decisions: Decision[];
  sketch: Sketch | undefined;
}

export function isLaidOut(grid: LaidOut | Problem): grid is LaidOut {
  return 'scene' in grid;
}

export async function cutIntoPieces(problem: Problem, route: GridRoute, run: Run): Promise<Pieces> {
  run.enter('calibrating', 0.2);
  const all: Piece[] = [];
  for (const crop of await cropsOf(problem, route, run)) {
    const own = route.parts ? await problemWithin(problem, crop, run) : problem;
    const coder = await coderFor(own, layoutFor(own, route), route.coding, run);
    all.push({ part: crop.part, gaps: crop.gaps, problem: own, coder, first: await layOutNth(coder, 0, route, run) });
  }
  all.sort((a, b) => b.gaps - a.gaps);

  const lead = all.map(({ first }) => first).find(isLaidOut);
  const better = lead && route.coding.name !== 'mosaic' ? await betterOrder(lead, route.geometry, run) : undefined;
  const decisions: Decision[] = [];
  if (better) {
    for (const piece of all) if (isLaidOut(piece.first)) piece.first = await turn(piece.first, better.order, run);
    decisions.push({
      choice: nameLayout(problem, inOrder(route.geometry.layout, better.order)),
      reason: better.reason,
    });
  }

  const sketch = problem.onPreview && route.coding.name === 'plain' ? new Sketch(problem, run) : undefined;
  for (const { part, first } of all) if (isLaidOut(first)) await sketch?.begin(part, first);
  await sketch?.show();
  return { problem, route, all, order: better?.order, decisions, sketch };
}

async function cropsOf(problem: Problem, { parts }: GridRoute, run: Run): Promise<Crop[]> {
  const bounds = whole(problem.shape);
  if (!parts)
    return [{ part: partAround({ core: bounds, region: bounds }), data: problem.values, gaps: problem.wanted }];
  const [excerpt, crops] = [excerptOf(problem), [] as Crop[]];
  for (const part of parts) crops.push(await readCrop(excerpt, part, run));
  return crops;
}

/** It keeps the scale of the whole, and so its judgement of which readings are wild. */
async function problemWithin(problem: Problem, { part, data, excluded, gaps }: Crop, run: Run): Promise<Problem> {
  const { lowest, highest, observed } = await observationsOf(data, part.shape, run);
  const scale = lowest === highest ? { ...problem.scale, offset: lowest, span: 0 } : problem.scale;
  const own = { values: data, shape: [...part.shape], excluded, observed, wanted: gaps, scale };
  return { ...problem, ...own, ...axesOfPart(part, problem), whole: problem.shape };
}

/** The route's axes, with the lengths and strides that they have in a crop. */
export function layoutFor({ shape }: Problem, { geometry }: GridRoute): Layout {
  const own = axesOf(shape);
  const [rows, cols, depth, channels] = geometry.layout.map(
    (axis) => own.find(({ number }) => number === axis.number) ?? axis,
  );
  return [rows, cols, depth, channels];
}

export function inOrder(layout: Layout, order: readonly number[] = [0, 1, 2, 3]): Layout {
  return [layout[order[0]], layout[order[1]], layout[order[2]], layout[order[3]]];
}

/** The nth of the grids that stand for a piece, in the route's order of axes. */
export async function layOutNth(coder: Coder, nth: number, route: GridRoute, run: Run): Promise<LaidOut | Problem> {
  const { geometry, coding, parts, effort, reusable } = route;
  const problem = await coder.encode(nth);
  if (!(problem.scale.span > 0)) return problem;
  const { layout } = coder;
  const isAsRouted = !parts && coding.name === 'plain';
  const change = isAsRouted ? geometry.traits.change : layout.map((_, axis) => stepAlong(problem, layout, axis, 1));
  const ordered = change.map((step, axis) => geometry.traits.ordered[axis] || areNeighboursAlike(step, problem));
  const settings = {
    // Only the order of the classes' chances matters.
    effort: coding.name === 'classes' ? 'fast' : effort,
    wantsIntervals: reusable || problem.level !== undefined || problem.draws > 0,
    reusable,
    seed: problem.seed,
  };
  return layOut(problem, layout, { ...geometry.traits, change, ordered, ...settings }, run);
}

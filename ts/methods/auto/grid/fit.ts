// Fitting a grid: a lesson for each situation that its pieces are in.
import { longAxes } from '../../../pipeline/axes.js';
import type { Run } from '../../../pipeline/run.js';
import type { Scene } from './describe/scene.js';
import { GAP_KINDS, type Grid } from './grid.js';
import { nearestLesson, planOf, situationOf, type GridModel, type Lesson } from './model.js';
import { inOrder, isLaidOut, type Pieces } from './pieces.js';
import { gatherEvidence } from './trust/audit.js';
import { fitErrorModel } from './trust/error-model.js';
import { chooseWeights } from './validate/choose.js';
import { withMadeUpGaps } from './validate/made-up.js';
import { Trials } from './validate/trials.js';

/** `precedents` were learned on other parts of the same data, and spare the trials where they are alike. */
export async function fitGrid(
  { problem, route, all, order }: Pieces,
  precedents: readonly Lesson[],
  run: Run,
): Promise<GridModel> {
  const lessons = [...precedents];
  const grids = all.map(({ first }) => first).filter(isLaidOut);
  for (const { grid, scene } of grids) {
    const isNew = (kind: number): boolean => scene.counts[kind] > 0 && !nearestLesson(lessons, kind, scene)?.isAlike;
    const learned = await Promise.all(GAP_KINDS.filter(isNew).map((kind) => learn(grid, kind, scene, run)));
    lessons.push(...learned.filter((lesson) => lesson !== undefined));
  }
  // A saved model is to fill either kind of gap, whichever the data had.
  for (const kind of route.reusable && grids.length > 0 ? GAP_KINDS : []) {
    if (nearestLesson(lessons, kind, grids[0].scene)) continue;
    const { grid, scene } = await withMadeUpGaps(grids[0], kind, run);
    const lesson = scene.counts[kind] > 0 && (await learn(grid, kind, scene, run));
    if (lesson) lessons.push(lesson);
  }

  const [axes, depth] = [longAxes(problem), inOrder(route.geometry.layout, order)[2]];
  const depthAxis = axes.findIndex(({ number }) => number === depth.number);
  const shape = { isStack: depthAxis >= 0, rank: axes.length, depthAxis: Math.max(depthAxis, 0) };
  return { effort: route.effort, kind: route.coding.kind, ...shape, lessons };
}

/** Undefined where too little can be hidden to learn from. */
async function learn(grid: Grid, kind: number, scene: Scene, run: Run): Promise<Lesson | undefined> {
  const trials = new Trials(grid, kind, scene);
  const choice = await chooseWeights(trials, scene, run);
  if (!choice) return undefined;
  const { weights, reason } = choice;
  const evidence = await gatherEvidence(trials, choice, planOf(weights), scene, run);
  const errors = evidence ? await fitErrorModel(evidence, scene, run) : null;
  return { situation: situationOf(kind, scene), weights, errors, reason };
}

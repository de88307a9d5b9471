// Filling a grid by a model, piece by piece.
import type { Run } from '../../../pipeline/run.js';
import { batchesOf, PartProgress } from '../../../pipeline/parts/crops.js';
import type { Decision } from '../../../pipeline/result.js';
import type { Outcome } from '../../method.js';
import { fillPlainly } from '../../plain.js';
import { guardGrid } from './guard.js';
import { deliver, joinPieces } from './deliver.js';
import type { Scene } from './describe/scene.js';
import { variancesOf } from './draw/errors.js';
import { adviseRealistic, type Expectation, type FilledGrid } from './draw/index.js';
import { ESTIMATORS } from './estimators/index.js';
import { linear } from './estimators/linear.js';
import { GAP_KINDS, HOLE, SCATTERED } from './grid.js';
import { turn, type LaidOut } from './lay-out.js';
import { nearestLesson, planOf, type GridModel, type Lesson } from './model.js';
import { inOrder, isLaidOut, layOutNth, type Piece, type Pieces } from './pieces.js';
import { sharesOf, solve, type PlanWatcher } from './solve/plan.js';
import { assess } from './trust/assess.js';
import { startAudit } from './trust/audit.js';
import { UNINFORMED } from './validate/built-in.js';

/** About how long a draw takes, beside the expected fill. */
const SHARE_OF_A_DRAW = 0.1;

/** Fills the gaps of the problem's values. The `expectations` are what draws need, if any are to be made. */
export async function fillGrid(
  pieces: Pieces,
  model: GridModel,
  run: Run,
): Promise<{ outcome: Outcome; expectations: Expectation[] }> {
  const { draws } = pieces.problem;
  run.enter('solving', 0.97 / (1 + SHARE_OF_A_DRAW * draws));
  const expectations = (draws > 0 ? pieces.all : []).map((piece): Expectation => ({
    piece,
    given: piece.problem.values.slice(),
    grids: [],
  }));
  const keptFor = new Map(expectations.map(({ piece, grids }) => [piece, grids]));
  const progress = new PartProgress(pieces.all.map(({ part }) => part));
  const outcomes: Outcome[] = [];
  for (const batch of batchesOf(pieces.all))
    outcomes.push(
      ...(await Promise.all(batch.map((piece) => fillPiece(piece, pieces, model, progress, keptFor.get(piece), run)))),
    );

  const outcome = await joinPieces(pieces, outcomes, run);
  const [, , depth, channels] = inOrder(pieces.route.geometry.layout, pieces.order);
  const axis = depth.number ?? (channels.length > 1 ? channels.number : null);
  const warnings = [...(outcome.warnings ?? []), ...(draws > 0 ? [] : adviseRealistic(pieces))];
  return {
    outcome: { ...outcome, axis, warnings, route: [...pieces.decisions, ...(outcome.route ?? [])] },
    expectations,
  };
}

async function fillPiece(
  { part, coder, first }: Piece,
  { route, order, sketch }: Pieces,
  model: GridModel,
  progress: PartProgress,
  kept: Expectation['grids'] | undefined,
  run: Run,
): Promise<Outcome> {
  let outcome: Outcome | undefined;
  for (let nth = 0; !outcome || nth < coder.count; nth++) {
    let grid = nth === 0 ? first : await layOutNth(coder, nth, route, run);
    if (!isLaidOut(grid)) {
      kept?.push(undefined);
      outcome = await coder.decode(nth, grid, { ...(await fillPlainly(grid, undefined, run)), estimatedRmse: 0 });
      continue;
    }
    if (nth > 0 && order) grid = await turn(grid, order, run);
    const watcher: PlanWatcher = {
      onProgress: (share) => run.advance(progress.advance(part, (nth + share) / coder.count)),
      onTile: async (solved, shot) => sketch?.drawTile(part, solved, shot),
    };
    const { variances, ...filled } = await fillOne(grid, model, !!route.model, watcher, run);
    kept?.push({ grid: grid.grid, layout: grid.layout, variances, outliers: filled.outliers });
    outcome = await coder.decode(nth, grid.problem, filled);
  }
  return outcome;
}

/** Solves, guards, and tells the error. `isSaved` says that the model was fitted on other data. */
async function fillOne(
  laidOut: LaidOut,
  model: GridModel,
  isSaved: boolean,
  watcher: PlanWatcher,
  run: Run,
): Promise<Outcome & Pick<FilledGrid, 'variances'>> {
  const { problem, grid } = laidOut;
  const lessons = lessonsFor(laidOut.scene, model);
  const [scattered, holes] = [lessons.get(SCATTERED), lessons.get(HOLE)];
  // A kind of gap without a lesson is filled as the other is.
  const plan = planOf((scattered ?? holes)?.weights ?? UNINFORMED, (holes ?? scattered)?.weights);
  const audit = startAudit(grid, laidOut.scene);
  // A lesson from other data may need the residuals to tell the mean error.
  const tellsVariance = laidOut.scene.tellsVariance || (!audit && !!scattered?.errors?.usesDoubt);
  const scene = { ...laidOut.scene, tellsVariance };

  const work = await solve(grid, plan, scene, run, watcher);
  const replaced = await guardGrid(grid, scene, run);
  const assessment = await assess(grid, { lessons, audit, replaced }, problem.level, scene, run);
  const shares = sharesOf(plan, scene);
  return {
    axis: null,
    ...work,
    converged: true,
    weights: Object.fromEntries([...ESTIMATORS, linear].map(({ name }) => [name, shares.get(name) ?? 0])),
    variances: problem.draws > 0 ? await variancesOf(grid, { lessons, audit, replaced }, scene, run) : undefined,
    route: explain(lessons, isSaved, scene),
    ...(await deliver(laidOut, assessment, replaced, run)),
  };
}

function lessonsFor(scene: Scene, { lessons }: GridModel): Map<number, Lesson> {
  return new Map(
    GAP_KINDS.flatMap((kind) => {
      const nearest = scene.counts[kind] > 0 && nearestLesson(lessons, kind, scene);
      return nearest ? [[kind, nearest.lesson]] : [];
    }),
  );
}

function explain(lessons: ReadonlyMap<number, Lesson>, isSaved: boolean, { counts }: Scene): Decision[] {
  return GAP_KINDS.filter((kind) => counts[kind] > 0).map((kind) => {
    const [gaps, lesson] = [kind === HOLE ? 'Holes' : 'Scattered gaps', lessons.get(kind)];
    if (!lesson) {
      const reason = isSaved ? 'The model has none that suits them.' : 'Too few readings could be hidden as they lie.';
      return { choice: `${gaps} were filled by a plan that was not tried on them.`, reason };
    }
    const names = planOf(lesson.weights)
      .flat()
      .map(({ estimator }) => estimator.name);
    const choice = `${gaps} were filled by ${names.join(', ') || 'straight lines'}.`;
    return { choice, reason: isSaved ? 'That is the plan of the model.' : lesson.reason };
  });
}

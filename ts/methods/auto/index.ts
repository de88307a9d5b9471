// The default method: it tries several estimators on hidden observations, and blends those that fill them best.
import { DtnnError } from '../../base/errors.js';
import { either, flag, integer, numberWhere, oneOf, rule } from '../../base/rules.js';
import { entryCount } from '../../base/tensor.js';
import type { AutoOptions, FitOptions } from '../../pipeline/options.js';
import type { Problem } from '../../pipeline/problem.js';
import type { Run } from '../../pipeline/run.js';
import type { Method, Outcome } from '../method.js';
import { fillPlainly } from '../plain.js';
import { workersFor } from './budget.js';
import { drawAlone, drawGrid } from './grid/draw/index.js';
import { fillGrid } from './grid/fill.js';
import { fitGrid } from './grid/fit.js';
import type { Lesson } from './grid/model.js';
import { cutIntoPieces } from './grid/pieces.js';
import { loadModel, type Fitted } from './model.js';
import { findRoute, type Request } from './route/index.js';
import { KINDS_RULE } from './shared/kinds.js';
import { fillTable } from './table/fill.js';
import { fitTable } from './table/fit.js';
import { outcomeOf, settingsOf, tableOf } from './table/tensor.js';

export const auto: Method<AutoOptions> = {
  rules: {
    model: rule('a model that fit() made, or the parsed JSON of one', (value) => typeof value === 'object' && !!value),
    effort: oneOf('fast', 'balanced', 'best'),
    kinds: KINDS_RULE,
    interval: either(
      flag,
      numberWhere('a probability between 0 and 1', (level) => level > 0 && level < 1),
    ),
    outliers: oneOf('ignore', 'replace', 'trust'),
    fill: oneOf('expected', 'realistic'),
    draws: integer(1, 1000),
  },
  plan(shape, options) {
    const request = requestOf(options);
    return {
      jobs: workersFor(entryCount(shape)),
      alwaysRuns: true,
      solve: (problem, run) => solveAuto(problem, request, run),
    };
  },
};

/** Refuses a model that is damaged, or of a later version. */
export function requestOf(options: AutoOptions): Request {
  const { axis, kinds, effort = 'balanced', outliers, model } = options;
  return { axis, kinds, effort, outliers, model: model && loadModel(model), reusable: false };
}

export interface AutoOutcome extends Outcome {
  /** What a grid's fit has learned, which may serve the next part of a stream. */
  lessons?: readonly Lesson[];
}

/** Fills the gaps of the problem's values. `precedents` are lessons from earlier parts of the same data. */
export async function solveAuto(
  problem: Problem,
  request: Request,
  run: Run,
  precedents: readonly Lesson[] = [],
): Promise<AutoOutcome> {
  const { route, decisions } = await findRoute(problem, request, run);
  if (route.engine === 'none') return { ...(await fillPlainly(problem, request.axis, run)), route: decisions };
  if (route.engine === 'table') {
    const { layout } = route;
    const table = await tableOf(problem, layout, route.kinds, run);
    const settings = settingsOf(problem, layout, { effort: request.effort }, false, run);
    const model = route.model ?? (await fitTable(table, settings, run));
    const outcome = await outcomeOf(problem, layout, await fillTable(table, model, settings, run), run, !route.model);
    return { ...outcome, route: [...decisions, ...(outcome.route ?? [])] };
  }
  if (route.texturing?.isAlone) return { ...(await drawAlone(problem, route, route.texturing, run)), route: decisions };
  const pieces = await cutIntoPieces(problem, route, run);
  const model = route.model ?? (await fitGrid(pieces, precedents, run));
  const { outcome, expectations } = await fillGrid(pieces, model, run);
  const drawn = problem.draws > 0 ? await drawGrid(pieces, { outcome, expectations }, run) : undefined;
  const choices = [...decisions, ...(outcome.route ?? []), ...(drawn?.route ?? [])];
  return { ...outcome, draws: drawn?.draws, route: choices, lessons: model.lessons };
}

export async function fitAuto(problem: Problem, options: FitOptions, run: Run): Promise<Fitted> {
  const { route } = await findRoute(problem, { ...requestOf(options), reusable: true }, run);
  if (route.engine === 'none')
    throw new DtnnError('INVALID_TENSOR', 'Every reading is the same, so there is nothing for a model to learn.');
  if (route.engine === 'grid')
    return { engine: 'grid', grid: await fitGrid(await cutIntoPieces(problem, route, run), [], run) };
  const { layout, kinds } = route;
  const table = await fitTable(
    await tableOf(problem, layout, kinds, run),
    settingsOf(problem, layout, options, true, run),
    run,
  );
  return {
    engine: 'table',
    table,
    tensor: {
      rank: problem.shape.length,
      rows: layout.rows.map(({ number }) => number ?? 0),
      hasStations: !!layout.stations,
    },
  };
}

// Every choice of path that the default method makes before it fits, as data and in words. The files beside this one
// weigh the evidence for the harder ones, and hold their thresholds.
import { DtnnError } from '../../../base/errors.js';
import { formatShape } from '../../../base/tensor.js';
import type { AutoOptions, Effort } from '../../../pipeline/options.js';
import { seeksOutliers } from '../../../pipeline/output/outliers.js';
import type { Part } from '../../../pipeline/parts/part.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Decision } from '../../../pipeline/result.js';
import type { Run } from '../../../pipeline/run.js';
import { timeOf } from '../grid/convert.js';
import type { GridModel } from '../grid/model.js';
import type { Fitted } from '../model.js';
import type { Kinds } from '../shared/kinds.js';
import type { TableModel } from '../table/model.js';
import { findCoding, type Coding } from './coding.js';
import { findCrops } from './crops.js';
import { findGeometry, type Geometry } from './geometry.js';
import { findTexturing, isPictorial, type Texturing } from './texture.js';
import { findTable, layoutForModel, type TableLayout } from './tables.js';

/** The options that bear on the path. */
export interface Request extends Pick<AutoOptions, 'axis' | 'kinds' | 'outliers'> {
  effort: Effort;
  model: Fitted | undefined;
  /** Whether a model is wanted that serves other gaps than these. */
  reusable: boolean;
}

export interface GridRoute extends Pick<Request, 'effort' | 'reusable'> {
  engine: 'grid';
  geometry: Geometry;
  coding: Coding;
  /** Undefined where the grid is solved whole. */
  parts: Part[] | undefined;
  model: GridModel | undefined;
  /** Whether it is a picture or a clip, and not measurements. */
  isPictorial: boolean;
  /** Where a realistic fill copies texture. */
  texturing: Texturing | undefined;
}

export interface TableRoute {
  engine: 'table';
  layout: TableLayout;
  kinds: Kinds;
  model: TableModel | undefined;
}

export type Route = { engine: 'none' } | TableRoute | GridRoute;

export interface Routed {
  route: Route;
  decisions: Decision[];
}

const BY_MODEL: Decision = { choice: 'Nothing was learned from this data.', reason: 'A model was given.' };

export async function findRoute(problem: Problem, request: Request, run: Run): Promise<Routed> {
  const kinds = request.kinds ?? problem.kind;
  if (request.model?.engine === 'table') {
    if (problem.axes.some(({ role }) => role === 'space' || role === 'channel')) throw mismatch('a table', 'a grid');
    const { table, tensor } = request.model;
    const layout = layoutForModel(problem, table.variables.length, tensor);
    return { route: { engine: 'table', layout, kinds, model: table }, decisions: [BY_MODEL] };
  }
  const idle = reasonToRest(problem, request);
  if (idle) return { route: { engine: 'none' }, decisions: [{ choice: 'No estimator was run.', reason: idle }] };

  const model = request.model?.grid;
  const { layout, reason } = findTable(problem, { ...request, kinds });
  if (layout && !model) {
    const decisions = [
      { choice: 'Filled as a table.', reason },
      ...unwrapped(problem, 'Only the ends of a grid can be.'),
    ];
    return { route: { engine: 'table', layout, kinds, model }, decisions };
  }
  if (
    layout &&
    (layout.variables.length === 0 || problem.axes.some(({ role }) => role === 'variable' || role === 'sample'))
  )
    throw mismatch('a grid', `a table of ${formatShape(problem.shape)}`);

  const [geometry, axes] = findGeometry(problem, request.axis, model);
  if (model && model.isStack !== geometry.layout[2].length > 1) {
    const [stack, picture] = ['a stack of frames, bands or slices', 'one picture or map'];
    throw model.isStack ? mismatch(stack, picture) : mismatch(picture, stack);
  }
  const [coding, values] = findCoding(problem, geometry, model?.kind ?? kinds);
  const pictorial = isPictorial(problem, geometry, coding);
  const needsMean = problem.level !== undefined || seeksOutliers(request.outliers);
  const [texturing, texture] =
    pictorial && problem.draws > 0 ? await findTexturing(problem, geometry.layout, needsMean, run) : [];
  const [parts, ...crops] = texturing?.isAlone
    ? [undefined, ...unwrapped(problem, 'Texture is not copied across them.')]
    : await findCrops(problem, geometry, request, run);
  const grid = model ? BY_MODEL : { choice: 'Filled as a grid.', reason };
  const { effort } = model ?? request;
  return {
    route: {
      engine: 'grid',
      geometry,
      coding,
      parts,
      model,
      effort,
      reusable: request.reusable,
      isPictorial: pictorial,
      texturing,
    },
    decisions: [grid, axes, spacingOf(problem, geometry), values, ...crops, texture].filter(
      (decision) => decision !== undefined,
    ),
  };
}

function spacingOf(problem: Problem, { layout }: Geometry): Decision | undefined {
  const time = timeOf(problem, layout);
  return time && { choice: `Axis ${layout[time.axis].number} was spaced by its times.`, reason: 'They are uneven.' };
}

/** For a path that cannot follow the hint `wraps`. */
function unwrapped({ axes }: Problem, reason: string): Decision[] {
  return axes.flatMap(({ wraps, number }) =>
    wraps ? { choice: `The ends of axis ${number} were not joined.`, reason } : [],
  );
}

function reasonToRest({ scale, wanted }: Problem, { outliers, reusable }: Request): string | undefined {
  if (scale.span === 0) return 'Every reading is the same, so the gaps get that value.';
  return wanted === 0 && !reusable && !seeksOutliers(outliers) ? 'There is no gap to fill.' : undefined;
}

function mismatch(fitted: string, given: string): DtnnError {
  return new DtnnError('MODEL_MISMATCH', `The model was fitted on ${fitted}, but the data is ${given}.`);
}

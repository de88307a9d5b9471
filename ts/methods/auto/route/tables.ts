// Whether a tensor is a table, and which of its axes make the rows and the variables.
import { DtnnError } from '../../../base/errors.js';
import type { AxisHint, Hints } from '../../../base/hints.js';
import type { FloatArray } from '../../../base/tensor.js';
import { hintOf, positionsOf } from '../../../pipeline/axes.js';
import { hasNoObservation } from '../../../pipeline/input/exclusion.js';
import type { AutoOptions } from '../../../pipeline/options.js';
import type { Problem } from '../../../pipeline/problem.js';
import { lineStart, type Axis } from '../../../pipeline/tiles/layout.js';
import { MAX_CHANNELS } from './geometry.js';
import { commonKind, nameOf, namesVariables, type Kinds } from '../shared/kinds.js';
import { changeAlong, hasOwnUnits, isFold, startsAnew, type Change } from '../shared/roughness.js';

/** Along the axes of photos, maps and scans, the roughness is below this. Along sensors and days it is above. */
const SMOOTH = 0.6;
const SMOOTH_DAYS = 0.5;
/** Along an axis in no order it is 1, give or take a tenth. Below this, neighbours tell something of each other. */
const IN_ORDER = 0.75;
/** Time is smoother than a table's other axes by at least this factor. A noisy picture is rough both ways. */
const CONTRAST = 1.6;
/** A matrix with at most this many columns, and this many times as many rows, is no picture. */
const NARROW = { columns: 16, ratio: 4 };

/** Fewer observations than this do not tell three axes apart. */
const LEAST_FOR_FOLD = 200;

export interface TableLayout {
  /** The one that changes fastest is first. Two make a fold: the steps of a cycle, and the cycles. */
  rows: readonly Axis[];
  /** The one that changes fastest is last. A single series has none. */
  variables: readonly Axis[];
  /** An axis with positions, which is neither of those. Each of its indices has all the rows, as a group. */
  stations?: Axis;
}

/** What a model keeps of the layout. */
interface FittedTensor {
  rank: number;
  rows: number[];
  hasStations?: boolean;
}

export interface Finding {
  /** Undefined for a grid. */
  layout?: TableLayout;
  reason: string;
}

/** Only a table has named variables or running totals, and its tubes run across its variables. */
export function findTable(problem: Problem, { axis, kinds }: Pick<AutoOptions, 'axis' | 'kinds'>): Finding {
  const surely = namesVariables(kinds) || commonKind(kinds) === 'cumulative';
  const found = likeliestLayout(problem, surely);
  const layout = found.layout && withStations(problem, found.layout, kinds);
  if (layout && !surely && areLostBetweenAlike(problem, layout))
    return { reason: 'Most gaps are lines that are lost altogether, and neighbouring lines are alike.' };
  const isAlongRows = layout?.variables.length !== 0 && layout?.rows.some(({ number }) => number === axis);
  return isAlongRows && !surely
    ? { reason: 'The axis that was asked for would be the rows of a table.' }
    : { ...found, layout };
}

/** Stations measure the same variables. Columns that are given kinds of their own evidently do not. */
function withStations(problem: Problem, layout: TableLayout, kinds?: Kinds): TableLayout {
  const stations = layout.variables.find((axis) => hintOf(problem, axis).positions);
  if (!stations) return layout;
  const variables = layout.variables.filter((axis) => axis !== stations);
  // Without time, the stations are the rows.
  if (hintOf(problem, layout.rows[0]).role === 'variable' && !namesVariables(kinds))
    return layoutWith(problem, [stations]);
  const names = ['*', ...labelsOf(problem, { ...layout, variables }).flatMap((labels) => [...labels, nameOf(labels)])];
  const namesStation = typeof kinds === 'object' && Object.keys(kinds).some((name) => !names.includes(name));
  return namesStation ? layout : { ...layout, variables, stations };
}

/** With `surely`, a tensor that would pass for a grid is taken as a table too. */
export function likeliestLayout(problem: Problem, surely: boolean): Finding {
  const roleOf = (axis: Axis): AxisHint['role'] => hintOf(problem, axis).role;
  const axes = tableAxes(problem);
  const withRows = (rows: readonly Axis[], reason: string): Finding => ({ layout: layoutWith(problem, rows), reason });
  const having = (...roles: AxisHint['role'][]): Axis[] => axes.filter((axis) => roles.includes(roleOf(axis)));
  const { values } = problem;
  if (axes.length < 2) return withRows(axes.length > 0 ? axes : problem.axes.slice(0, 1), 'It is a single series.');
  if (!surely && having('space', 'band', 'channel').length > 0)
    return { reason: 'It has axes of space, bands or colours.' };

  const hinted = hintedFold(problem, axes) ?? timeFirst(values, having('time')) ?? having('sample').slice(0, 1);
  if (hinted.length > 0) {
    const isColumns = (axis: Axis): boolean =>
      roleOf(axis) === 'variable' || changeAlong(values, axis).roughness > SMOOTH;
    const { variables } = layoutWith(problem, hinted);
    const isNarrow = variables.length === 1 && variables[0].length <= NARROW.columns;
    return surely || isNarrow || variables.every(isColumns)
      ? withRows(hinted, 'Its rows are times or samples, and its columns are separate variables.')
      : { reason: 'Beside its rows it has an axis along which neighbours are alike.' };
  }
  const open = axes.filter((axis) => roleOf(axis) !== 'variable');
  if (open.length < 2) return withRows([open.at(0) ?? axes[0]], 'Its columns are named variables.');
  const isTelling = axes.length === 2 || problem.observed >= LEAST_FOR_FOLD;
  const rows = isTelling && (axes.length === 2 ? rowsOfMatrix(values, axes) : foldAmong(values, open, axes.length));
  if (rows) {
    const areSeparate = rows.length === 2 && areSeparateCurves(values, rows[0], rows[1]);
    return withRows(
      areSeparate ? rows.slice(0, 1) : rows,
      `Across axis ${rows[0].number} lie separate series or variables.`,
    );
  }
  return surely
    ? withRows(open.slice(0, 1), 'Its variables were given kinds of their own.')
    : { reason: 'No axis looks like the columns of a table.' };
}

/** A table has nothing to say of a variable without a reading. In a wide array without hints, its neighbours may have. */
function areLostBetweenAlike({ values, observed, excluded, axes }: Problem, { rows, variables }: TableLayout): boolean {
  const wide = variables.filter(({ length }) => length > NARROW.columns || rows.length > 1);
  if (wide.length === 0 || excluded || axes.some(({ role }) => role)) return false;
  const offsets = positionsOf(rows);
  const isLost = (first: number): boolean => hasNoObservation(values, first, offsets);
  const lost = positionsOf(variables).filter(isLost).length * offsets.length;
  return 2 * lost > values.length - observed && wide.some((axis) => changeAlong(values, axis).roughness < IN_ORDER);
}

/**
 * Curves that each start anew are separate series, and not the days of one. Opening hours start anew too, but their many
 * days teach that jump; and a curve that is lost altogether can be filled only as a day.
 */
function areSeparateCurves(values: FloatArray, step: Axis, cycle: Axis): boolean {
  if (cycle.length > step.length || !startsAnew(values, step, cycle)) return false;
  const offsets = positionsOf([step]);
  for (let line = 0; line < values.length / step.length; line++)
    if (hasNoObservation(values, lineStart(line, step.length, step.stride), offsets)) return false;
  return true;
}

/** An axis of length 1 is none, unless it names its one variable. */
function tableAxes({ axes }: Problem): Axis[] {
  return axes.filter(({ length, role, labels }) => length > 1 || (role === 'variable' && labels));
}

/**
 * With a model the values have no say, or one row alone would be taken for something else than many. The rows are where
 * the hints put them; else where they were in the fit; else along the first axis.
 */
export function layoutForModel(problem: Problem, variables: number, fitted?: FittedTensor): TableLayout {
  const layout = rowsForModel(problem, variables, fitted);
  if (!fitted?.hasStations) return layout;
  const placed = withStations(problem, layout);
  if (placed.stations) return placed;
  throw new DtnnError('MODEL_MISMATCH', 'The model was fitted on stations, but no axis of the data has positions.');
}

function rowsForModel(problem: Problem, variables: number, fitted?: FittedTensor): TableLayout {
  const { axes, time } = problem;
  const hinted = time?.axes.length
    ? time.axes
    : axes.filter(({ role }) => role === 'time' || role === 'sample').slice(0, 1);
  if (hinted.length > 0) return layoutWith(problem, hinted);
  if (fitted?.rank === axes.length)
    return layoutWith(
      problem,
      fitted.rows.map((number) => axes[number]),
    );
  const isOneRow = axes.length === 1 && variables > 1;
  return layoutWith(problem, isOneRow ? [{ number: null, length: 1, stride: 0 }] : axes.slice(0, 1));
}

function layoutWith(problem: Problem, rows: readonly Axis[]): TableLayout {
  return { rows, variables: tableAxes(problem).filter((axis) => !rows.includes(axis)) };
}

function hintedFold({ fold }: Hints, axes: readonly Axis[]): Axis[] | undefined {
  const found = [fold?.stepAxis, fold?.cycleAxis].flatMap((wanted) => axes.filter(({ number }) => number === wanted));
  return found.length > 0 && found[0] !== found[1] ? found : undefined;
}

/** Of two axes of time, the later one holds the steps, unless the data says otherwise. */
function timeFirst(values: FloatArray, times: readonly Axis[]): readonly Axis[] | undefined {
  if (times.length !== 2) return times.length > 0 ? times.slice(0, 1) : undefined;
  return isFold(values, times[0], times[1]) ? times : [times[1], times[0]];
}

function rowsOfMatrix(values: FloatArray, axes: readonly Axis[]): Axis[] | undefined {
  const [long, short] = axes[0].length >= axes[1].length ? axes : [axes[1], axes[0]];
  if (long.length >= NARROW.ratio * NARROW.columns && isFold(values, short, long)) return [short, long];
  const isTall = long.length >= NARROW.ratio * short.length;
  if (isTall && short.length <= NARROW.columns) return [long];

  const [alongLong, alongShort] = [long, short].map((axis) => changeAlong(values, axis).roughness);
  const areRough = Math.min(alongLong, alongShort) > SMOOTH;
  if ((alongShort > SMOOTH || long.length >= 2 * short.length) && hasOwnUnits(values, short)) {
    // Rows that span decades look like units too, and then the longer axis is still the rows.
    if (!areRough || short.length <= NARROW.columns || long.length >= 2 * short.length) return [long];
  }
  if (isTimeBeside(alongLong, alongShort)) return [long];
  if (isTimeBeside(alongShort, alongLong) && short.length > NARROW.columns) return [short];
  return areRough && isTall ? [long] : undefined;
}

function isTimeBeside(roughness: number, other: number): boolean {
  return roughness < SMOOTH && other > Math.max(SMOOTH, CONTRAST * roughness);
}

/** The steps and the cycles, among the axes of a tensor of `rank` axes that may be time. */
function foldAmong(values: FloatArray, open: readonly Axis[], rank: number): Axis[] | undefined {
  if (open.length > 3 || (open.length === 3 && rank > 3)) return undefined;
  const changes = open.map((axis) => ({ axis, ...changeAlong(values, axis) }));
  if (changes.some(({ roughness }) => Number.isNaN(roughness))) return undefined;
  const [step, ...others] = changes.sort((a, b) => a.roughness - b.roughness);
  // Weekdays are like their neighbours, so days may be smoother than sensors. Colours are too few to be sensors.
  const roughest = others[others.length - 1];
  const least = roughest.axis.length > MAX_CHANNELS && others.length > 1 ? SMOOTH_DAYS : SMOOTH;
  const isRough = ({ roughness }: Change): boolean => roughness > Math.max(least, CONTRAST * step.roughness);
  // Fine texture that hardly changes, as before a fixed camera, differs more between neighbours than in all of its time.
  const isStill =
    others.length > 1 &&
    others.every(({ roughness, far }) => roughness < IN_ORDER && roughness * far > CONTRAST * step.far);
  if (isTimeBeside(step.roughness, roughest.roughness) && !isStill && others.every(isRough)) {
    // Sensors differ more from one another than days do.
    const [cycle] =
      others.length === 1 || isFold(values, step.axis, others[0].axis)
        ? others
        : isFold(values, step.axis, others[1].axis)
          ? others.slice(1)
          : others.sort((a, b) => a.far - b.far);
    return [step.axis, cycle.axis];
  }
  // Days that follow the weather are smooth too, and only the seam tells them from a picture.
  const pairs = changes.flatMap((first) =>
    open.filter((axis) => axis !== first.axis).map((axis) => [first.axis, axis]),
  );
  const leavesVariables = (pair: Axis[]): boolean =>
    changes.every(({ axis, roughness }) => pair.includes(axis) || roughness > SMOOTH);
  return pairs.filter(leavesVariables).find(([steps, cycles]) => isFold(values, steps, cycles));
}

/** The position in the row-major values of each index of these axes taken as one, the first changing fastest. */
export function offsetsOf(axes: readonly Axis[]): Int32Array {
  const offsets = new Int32Array(axes.reduce((count, { length }) => count * length, 1));
  let done = 1;
  for (const { length, stride } of axes) {
    for (let n = done; n < done * length; n++) offsets[n] = offsets[n - done] + stride;
    done *= length;
  }
  return offsets;
}

/** For each variable, its label along each axis of variables. An axis without labels is counted from 0. */
export function labelsOf(problem: Problem, { variables }: TableLayout): string[][] {
  return variables.reduce<string[][]>(
    (lists, axis) => {
      const labels = hintOf(problem, axis).labels ?? Array.from({ length: axis.length }, (_, index) => String(index));
      return lists.flatMap((list) => labels.map((label) => [...list, label]));
    },
    [[]],
  );
}

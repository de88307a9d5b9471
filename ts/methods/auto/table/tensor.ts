// A tensor that is a table: the way to the engine, and the way back.
import { allocate, typeOf } from '../../../base/allocate.js';
import { DtnnError } from '../../../base/errors.js';
import { clamp, quantile } from '../../../base/statistics.js';
import type { FloatArray } from '../../../base/tensor.js';
import { hintOf } from '../../../pipeline/axes.js';
import type { AutoOptions } from '../../../pipeline/options.js';
import { Previews } from '../../../pipeline/previews.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { TableReport, VariableReport } from '../../../pipeline/result.js';
import type { Run } from '../../../pipeline/run.js';
import type { Axis } from '../../../pipeline/tiles/layout.js';
import { gatherColumns, scatterColumns, type Placement } from '../../../table/from-tensor.js';
import { pointsOf } from '../../../table/stations.js';
import type { Column, Table, Timeline } from '../../../table/table.js';
import type { Outcome } from '../../method.js';
import { labelsOf, offsetsOf, type TableLayout } from '../route/tables.js';
import { givenKinds, nameOf, type Kinds } from '../shared/kinds.js';
import type { FilledColumn, TableFill } from './fill.js';
import { withDistinctNames } from './match.js';
import { FEW_ROWS } from './order.js';
import type { TableSettings } from './settings.js';

function placementOf({ rows, variables, stations }: TableLayout): Placement {
  return { rows: offsetsOf(stations ? [...rows, stations] : rows), columns: offsetsOf([...variables].reverse()) };
}

/** The tensor's variables come first. The categories of its rows follow, as columns that only inform. */
export async function tableOf(problem: Problem, layout: TableLayout, kinds: Kinds, run: Run): Promise<Table> {
  const placement = placementOf(layout);
  const rowCount = placement.rows.length;
  const labels = labelsOf(problem, layout);
  const given = givenKinds(kinds, labels);
  const excluded = problem.excluded && (await gatherColumns(problem.excluded, placement, run));
  const variables = (await gatherColumns(problem.values, placement, run)).map((values, n): Column => ({
    name: nameOf(labels[n]),
    values,
    kind: given[n],
    excluded: excluded?.[n],
  }));
  const { role, categories = [] } = layout.rows.length === 1 ? hintOf(problem, layout.rows[0]) : {};
  const informing = categories.map(({ name, codes }): Column => {
    const seen = new Map([...new Set(codes)].filter((code) => code >= 0).map((code, level) => [code, level]));
    const values = new Float32Array(rowCount).map((_, row) => seen.get(codes[row % codes.length]) ?? NaN);
    return {
      name,
      values,
      kind: 'class',
      levels: [...seen.keys()].map(String),
      excluded: new Uint8Array(rowCount).fill(1),
    };
  });
  // Rows that are called samples may still be in order, as a log without its stamps is. Enough of them show it.
  const unordered = (role === 'sample' || role === 'variable') && (rowCount <= FEW_ROWS || variables.length === 1);
  return {
    rowCount,
    columns: withDistinctNames([...variables, ...informing]),
    time: timelineOf(problem, layout),
    unordered,
    ...placesOf(problem, layout, rowCount),
  };
}

/** Stations lie one below the other, as the groups of a long table do. Rows that have positions themselves are a survey. */
function placesOf(problem: Problem, layout: TableLayout, rowCount: number): Partial<Table> {
  const { stations: axis = layout.rows[0] } = layout;
  const { positions } = hintOf(problem, axis);
  const time = timelineOf(problem, layout);
  if (!positions || (!layout.stations && time)) return {};
  const steps = rowCount / axis.length;
  const codes = new Int32Array(rowCount).map((_, row) => row / steps);
  const stations = { isSurvey: !layout.stations, codes, points: pointsOf(positions) };
  if (stations.isSurvey) return { stations };
  const isTimed = time?.moments && !Array.from(time.moments).includes(NaN);
  const moments = new Float64Array(rowCount).map((_, row) =>
    isTimed ? Number(time.moments?.[row % steps]) : row % steps,
  );
  const labels = labelsOf(problem, { rows: [], variables: [axis] }).map(nameOf);
  return {
    stations,
    groups: { by: [], labels: withDistinctNames(labels.map((name) => ({ name }))).map(({ name }) => name), codes },
    time: { ...time, moments, unitless: !isTimed || time.unitless },
  };
}

/** One for each variable of each station, in the tensor's order, as if the stations had no positions. */
function stationByStation(
  problem: Problem,
  layout: TableLayout,
  stations: Axis,
  { sites = [] }: TableReport,
): VariableReport[] {
  const axes = [...layout.variables, stations].sort((a, b) => b.stride - a.stride);
  const order = offsetsOf([stations, ...[...layout.variables].reverse()]);
  const byOffset = new Map(Array.from(order, (offset, n) => [offset, sites[n]]));
  const labels = labelsOf(problem, { rows: [], variables: axes });
  return Array.from(offsetsOf(axes.reverse()), (offset, n) => {
    const own: VariableReport & { group?: string } = {
      ...(byOffset.get(offset) as VariableReport),
      name: nameOf(labels[n]),
    };
    delete own.group;
    return own;
  });
}

function timelineOf(problem: Problem, { rows }: TableLayout): Timeline | undefined {
  if (rows.length > 1)
    return { moments: problem.fold?.times, unitless: problem.fold?.unitless, period: rows[0].length };
  const { role, times, unitless, period } = hintOf(problem, rows[0]);
  return role === 'time' || times || period ? { moments: times, unitless, period } : undefined;
}

export function settingsOf(
  problem: Problem,
  layout: TableLayout,
  { effort = 'balanced' }: AutoOptions,
  reusable: boolean,
  run: Run,
): TableSettings {
  const { seed, limits, outliers, level, draws, scale, values } = problem;
  const onPreview = (columns: FloatArray[]): Promise<void> =>
    new Previews(problem, run).offer(() =>
      scatterColumns(columns, allocate(typeOf(values), values.length), placementOf(layout), run),
    );
  const hasRange = scale.lowest === -Infinity;
  return {
    effort,
    seed,
    limits,
    outliers,
    level,
    draws,
    hasRange,
    reusable,
    onPreview: problem.onPreview && onPreview,
  };
}

/** Writes the fill into the problem's values. `isOwn` says that the model was fitted on this very tensor. */
export async function outcomeOf(
  problem: Problem,
  layout: TableLayout,
  fill: TableFill,
  run: Run,
  isOwn = true,
): Promise<Outcome> {
  const { values, level } = problem;
  const placement = placementOf(layout);
  const labels = labelsOf(problem, layout);
  const columns = fill.columns.slice(0, labels.length);
  const variables = labels.map((own, n) => ({ ...fill.report.variables[n], name: nameOf(own) }));
  const unseen = [...columns.keys()].filter((n) => columns[n].values.every(Number.isNaN));
  const { excluded } = problem;
  const moments = timelineOf(problem, layout)?.moments;
  for (const n of unseen) {
    const isWanted = (position: number, row: number): boolean =>
      !excluded?.[placement.columns[n] + position] && !Number.isNaN(moments?.[row]);
    variables[n].filled = placement.rows.filter(isWanted).length;
    if (!isOwn && variables[n].filled > 0) {
      throw new DtnnError(
        'MODEL_MISMATCH',
        `The model saw no reading of '${variables[n].name}', and so cannot fill it.`,
      );
    }
  }
  await fillUnseen(columns, unseen, problem, run);

  const scatter = (
    pick: (column: FilledColumn) => FloatArray | undefined,
    target = allocate(typeOf(values), values.length),
  ): Promise<FloatArray> =>
    scatterColumns(
      columns.map((column) => pick(column) ?? column.values),
      target,
      placement,
      run,
    );
  await scatter((column) => column.values, values);
  const draws: FloatArray[] = [];
  for (let n = 1; n < problem.draws; n++) draws.push(await scatter((column) => column.draws?.[n - 1]));
  const hasBad = columns.some(({ bad }) => bad.length > 0);
  const outliers = hasBad ? new Uint8Array(values.length) : null;
  columns.forEach(({ bad }, n) => bad.forEach((row) => outliers?.set([1], placement.columns[n] + placement.rows[row])));
  return {
    axis: (layout.stations ?? layout.variables.at(-1))?.number ?? null,
    tiles: fill.jobs,
    iterations: 1,
    converged: true,
    estimatedRmse: fill.estimatedRmse,
    weights: fill.weights,
    table: {
      ...fill.report,
      variables: layout.stations ? stationByStation(problem, layout, layout.stations, fill.report) : variables,
    },
    interval:
      level === undefined
        ? undefined
        : { lower: await scatter(({ lower }) => lower), upper: await scatter(({ upper }) => upper) },
    draws,
    outliers,
    warnings: fill.warnings,
    route: fill.route,
  };
}

/** A tensor comes back whole, so a variable that was never observed is taken for one more sensor like the others. */
async function fillUnseen(
  columns: readonly FilledColumn[],
  unseen: readonly number[],
  problem: Problem,
  run: Run,
): Promise<void> {
  const { limits, scale } = problem;
  const seen = columns.filter((_, n) => unseen.length > 0 && !unseen.includes(n));
  const fillAll = (start: number, end: number): void => {
    for (let row = start; row < end; row++) {
      const others = seen.map(({ values }) => values[row]).filter((value) => !Number.isNaN(value));
      const median = others.length > 0 ? quantile(others, 0.5) : scale.offset + scale.span * scale.median;
      for (const n of unseen) columns[n].values[row] = clamp(median, ...limits);
    }
  };
  await run.inSlices(unseen.length > 0 ? columns[0].values.length : 0, fillAll, 8 * columns.length);
}

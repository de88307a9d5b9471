// Filling a table with a model. Nothing is learned here, so a row's fill depends only on the model and on that row, or
// in a series on its segment.
import { DtnnError } from '../../../base/errors.js';
import { sum } from '../../../base/statistics.js';
import type { Decision, TableReport, Warning } from '../../../pipeline/result.js';
import type { Run } from '../../../pipeline/run.js';
import { tileSeed } from '../../../pipeline/tiles/jobs.js';
import type { Column, Table } from '../../../table/table.js';
import { guardWarning } from '../guard.js';
import { answerOf, passedThrough, type FilledColumn } from './answer.js';
import { checkPace, momentsOn, startsOf, timesOf } from './clock.js';
import { drawTable } from './draw.js';
import { encodeVariables } from './encode.js';
import { Estimation } from './estimate.js';
import type { TableEstimator } from './estimators/estimator.js';
import { estimatorCalled } from './estimators/index.js';
import { guardSeries } from './guard.js';
import { runErrands } from './jobs.js';
import { matchColumns } from './match.js';
import { usesPositions, type TableModel } from './model.js';
import { keepRelations, tiedClasses } from './relations.js';
import { overallRmse, pooledShares, reportStations, sharesOf, variableReport, warningsOf } from './report.js';
import { restrain } from './restrain.js';
import type { TableSettings } from './settings.js';
import type { Sheet } from './sheet.js';
import { besideSites, layOutSites, sideBySide, takeSites } from './sites.js';
import { countSituations, gapsOf } from './situations.js';

export type { FilledColumn };

export interface TableFill {
  /** In the table's order, as are the report's variables. */
  columns: FilledColumn[];
  report: TableReport;
  estimatedRmse: number | null;
  /** The share of each estimator in the answer, by its name. */
  weights: Record<string, number>;
  /** The number of blocks that were estimated. */
  jobs: number;
  warnings: Warning[];
  route: Decision[];
}

export async function fillTable(
  table: Table,
  model: TableModel,
  settings: TableSettings,
  run: Run,
): Promise<TableFill> {
  const fill = (await fillWithSites(table, model, settings, run)) ?? (await fillRows(table, model, settings, run));
  await keepRelations(fill.columns, model, table.groups && startsOf(table), settings, run);
  const { report, estimatedRmse } = summaryOf(fill, model);
  if (table.stations?.isSurvey === false) report.sites = reportStations(table, fill.columns, report);
  return { ...fill, report, estimatedRmse };
}

/** A fill whose columns may yet change, and so are not summed up. */
type Draft = Omit<TableFill, 'report' | 'estimatedRmse'> & { report: Omit<TableReport, 'variables'> };

function summaryOf({ columns, report }: Draft, model: TableModel): Pick<TableFill, 'report' | 'estimatedRmse'> {
  const codings = new Map(model.variables.map((coding) => [coding.name, coding]));
  const variables = columns.map((column) => variableReport(column, codings.get(column.name)));
  return {
    report: { ...report, variables },
    estimatedRmse: overallRmse(variables.filter((_, c) => !columns[c].levels)),
  };
}

/** Undefined unless the table has some of the sites that the model knows. */
async function fillWithSites(
  table: Table,
  model: TableModel,
  settings: TableSettings,
  run: Run,
): Promise<Draft | undefined> {
  const { sites } = model;
  if (!sites) return undefined;
  const layout = await layOutSites(table, sites.list, run);
  if (layout.moments.length === 0) return undefined;
  const rest = await run.part(0.1, () => fillRows(besideSites(table, layout), model, settings, run));
  // Its draws are to be independent of those of the rest.
  const series = await fillTable(
    await sideBySide(table, layout, run),
    sites.series,
    { ...settings, seed: tileSeed(settings.seed, 1 << 20) },
    run,
  );
  const parts = [series, rest].map(({ columns, weights }) => ({
    weights,
    count: sum(columns.map(({ count }) => count)),
  }));
  const { columns } = rest;
  await takeSites(columns, series.columns, layout, run);
  return {
    columns,
    report: {
      ...series.report,
      sites: layout.places.flatMap(({ site: { group, column }, first, end }, n) =>
        end > first ? { ...series.report.variables[n], name: column, group } : [],
      ),
    },
    weights: pooledShares(parts),
    jobs: series.jobs + rest.jobs,
    warnings: [...series.warnings, ...rest.warnings],
    route: [...new Map([...series.route, ...rest.route].map((decision) => [decision.choice, decision])).values()],
  };
}

async function fillRows(table: Table, model: TableModel, settings: TableSettings, run: Run): Promise<Draft> {
  const { clock, ordered, reusable } = model;
  run.enter('solving', settings.draws ? 0.3 : 0.99);
  const matched = matchColumns(table, model);
  if (usesPositions(model) && !table.stations)
    throw new DtnnError('MODEL_MISMATCH', 'The model was fitted on stations, and needs to know where these are.');
  const rows = { rowCount: table.rowCount, ordered, starts: startsOf(table), isGrouped: table.groups !== undefined };
  if (ordered && reusable) checkPace(table, rows.starts, clock);
  const variables = await encodeVariables(table, matched, model, rows, settings, run);
  const isPlaced = !reusable || momentsOn(clock, table) !== undefined;
  const sheet: Sheet = {
    ...rows,
    times: timesOf(table, rows.starts, clock),
    isPlaced,
    variables,
    stations: table.stations,
    tied: tiedClasses(model.relations, model.variables),
  };

  const gaps = await gapsOf(sheet, model.typicalReadings, run);
  const counts = gaps.map(countSituations);
  const estimators = model.estimators.map(({ id }) => estimatorCalled(id) as TableEstimator);
  const estimation = new Estimation(sheet, gaps, { sets: model.sets, fold: clock.fold }, settings, run);
  const fills = estimators.flatMap((estimator, e) => {
    const wants = (n: number): boolean => counts[n].some((count, s) => count > 0 && model.weights[n][s][e] > 0);
    return estimation.fill(estimator, e, wants, model.estimators[e].parameters);
  });
  await runErrands(
    [...fills, ...estimation.roughness()].sort((a, b) => b.cost - a.cost),
    run,
    (share) => run.advance(share),
  );
  await restrain(sheet, gaps, run);

  const indices = new Map(matched.map((column, n) => [column, n]));
  const columns: FilledColumn[] = [];
  for (const column of table.columns) {
    const n = indices.get(column);
    columns.push(
      n === undefined
        ? passedThrough(column, settings)
        : await answerOf(column, n, { sheet, gaps: gaps[n], model }, settings, run),
    );
  }
  const answerTo = (column: Column): FilledColumn =>
    columns[table.columns.indexOf(column)] ?? passedThrough(column, settings);
  const replaced = await guardSeries(sheet, matched.map(answerTo), settings, run);
  const drawing = settings.draws
    ? await drawTable({ sheet, gaps, columns: matched.map(answerTo) }, model, settings, run)
    : [];
  const weights = sharesOf(estimators, model.weights, counts);
  const usesCycles = estimators.some(({ isCyclic, name }) => isCyclic && weights[name] > 0);
  return {
    columns,
    report: { ordered, periods: usesCycles ? [...clock.periods] : [] },
    weights,
    jobs: fills.length,
    warnings: [...warningsOf(sheet, matched, model), ...(replaced > 0 ? [guardWarning(replaced)] : [])],
    route: [...model.route, ...drawing],
  };
}

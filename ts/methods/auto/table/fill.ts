// Filling a table with a model. Nothing is learned here, so a row's fill depends only on the model and on that row, or
// in a series on its segment.
import type { Decision, TableReport, Warning } from '../../../pipeline/result.js';
import type { Run } from '../../../pipeline/run.js';
import type { Table } from '../../../table/table.js';
import { answerOf, passedThrough, type FilledColumn } from './answer.js';
import { checkPace, momentsOn, startsOf, timesOf } from './clock.js';
import { encodeVariables } from './encode.js';
import { Estimation, restrain } from './estimate.js';
import type { TableEstimator } from './estimators/estimator.js';
import { estimatorCalled } from './estimators/index.js';
import { runErrands } from './jobs.js';
import { matchColumns } from './match.js';
import type { TableModel } from './model.js';
import { overallRmse, sharesOf, variableReport, warningsOf } from './report.js';
import type { TableSettings } from './settings.js';
import type { Sheet } from './sheet.js';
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
  const { clock, ordered, reusable } = model;
  run.enter('solving', 0.99);
  const matched = matchColumns(table, model);
  const rows = { rowCount: table.rowCount, ordered, starts: startsOf(table), isGrouped: table.groups !== undefined };
  if (ordered && reusable) checkPace(table, rows.starts, clock);
  const variables = await encodeVariables(table, matched, model, rows, settings, run);
  const isPlaced = !reusable || momentsOn(clock, table) !== undefined;
  const sheet: Sheet = { ...rows, times: timesOf(table, rows.starts, clock), isPlaced, variables };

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
  const reports = table.columns.map((column, c) =>
    variableReport(columns[c], model.variables[indices.get(column) ?? -1]),
  );
  const weights = sharesOf(estimators, model.weights, counts);
  const usesCycles = estimators.some(({ isCyclic, name }) => isCyclic && weights[name] > 0);
  return {
    columns,
    report: { ordered, periods: usesCycles ? [...clock.periods] : [], variables: reports },
    estimatedRmse: overallRmse(reports.filter((_, c) => !columns[c].levels)),
    weights,
    jobs: fills.length,
    warnings: warningsOf(sheet, matched, model),
    route: [...model.route],
  };
}

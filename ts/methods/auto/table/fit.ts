// Learning a table: describe it, try the estimators on hidden readings, weigh them, and fit those that count.
import type { Run } from '../../../pipeline/run.js';
import type { Table } from '../../../table/table.js';
import { clockOf, startsOf, timesOf } from './clock.js';
import { learnVariables } from './encode.js';
import { Estimation } from './estimate.js';
import type { Parameters } from './estimators/estimator.js';
import { examplesOf } from './examples.js';
import { fitErrors } from './fit-errors.js';
import { runErrands } from './jobs.js';
import type { TableModel } from './model.js';
import { findOrder } from './order.js';
import { planValidation, type ValidationPlan } from './plan.js';
import { sketchOf } from './preview.js';
import { describeRelations, findRelations, tiedClasses } from './relations.js';
import { describeTable, type TableScene } from './scene.js';
import type { TableSettings } from './settings.js';
import type { Sheet } from './sheet.js';
import { besideSites, findSites, sideBySide } from './sites.js';
import { validate } from './validate.js';
import { weigh, type Mix } from './weigh.js';

export async function fitTable(table: Table, settings: TableSettings, run: Run): Promise<TableModel> {
  const found = await findSites(table, run);
  if (!found) return fitRows(table, settings, run);
  const { layout, decision } = found;
  const wide = await sideBySide(table, layout, run);
  const series = await run.part(0.55, () => fitRows(wide, { ...settings, onPreview: undefined }, run));
  // The model of all groups fills what the series does not: text, short groups, and those that come later.
  const model = await run.part(0.1, () =>
    fitRows(settings.reusable ? table : besideSites(table, layout), settings, run),
  );
  const list = layout.places.map(({ site }) => site);
  return { ...model, sites: { list, series: { ...series, route: [decision, ...series.route] } } };
}

async function fitRows(table: Table, settings: TableSettings, run: Run): Promise<TableModel> {
  const { reusable, limits } = settings;
  run.enter('calibrating', 0.6);
  const { ordered, decision } = findOrder(table);
  const rows = { rowCount: table.rowCount, ordered, starts: startsOf(table), isGrouped: table.groups !== undefined };
  const given = clockOf(table, rows.starts);
  const { variables, witnesses } = await learnVariables(table, rows, settings, run);
  const isPlaced = !reusable || given.origin !== null;
  const sheet: Sheet = {
    ...rows,
    times: timesOf(table, rows.starts, given),
    isPlaced,
    variables,
    stations: table.stations,
  };
  if (settings.onPreview) await settings.onPreview(await sketchOf(table, sheet, limits, run));

  const codings = variables.map(({ model }) => model);
  const [relations, scene] = await Promise.all([
    findRelations(sheet, run),
    describeTable(table, sheet, given, settings, run),
  ]);
  sheet.tied = tiedClasses(relations, codings);
  const plan = planValidation(scene);
  const evidence = await validate(plan, scene, settings, run);
  const mixes = await weigh(plan, evidence, scene, run);
  run.enter(reusable ? 'calibrating' : 'solving', 0.6);
  const [errors, parameters] = await Promise.all([
    fitErrors(evidence, mixes, limits, run),
    fitEstimators(plan, evidence.parameters, mixes, scene, settings, run),
  ]);

  const kept = [...plan.estimators.keys()].filter((e) =>
    mixes.some((own) => own.some(({ weights }) => weights[e] > 0)),
  );
  const { origin, step, unitless, isEven, periods, fold, sets, typicalReadings } = scene;
  return {
    reusable,
    ordered,
    clock: { origin, step, unitless, isEven, periods, fold },
    variables: codings,
    witnesses,
    typicalReadings,
    sets,
    estimators: kept.map((e) => ({ id: plan.estimators[e].id, parameters: parameters[e] })),
    weights: mixes.map((own) => own.map(({ weights }) => (weights.length > 0 ? kept.map((e) => weights[e]) : []))),
    errors,
    relations,
    examples: reusable ? examplesOf(sheet) : null,
    sites: null,
    route: [decision, ...plan.decisions, ...describeRelations(relations, codings)],
  };
}

/** For each estimator and each set, where it has weight in the real gaps. `known` has those that a trial has left. */
async function fitEstimators(
  { estimators, fitted }: ValidationPlan,
  known: Parameters[][],
  mixes: readonly Mix[][],
  scene: TableScene,
  settings: TableSettings,
  run: Run,
): Promise<Parameters[][]> {
  const estimation = new Estimation(fitted, [], scene, settings, run);
  const errands = estimators.flatMap((estimator, e) => {
    const wants = (variable: number): boolean =>
      mixes[variable].some(({ weights }, s) => weights[e] > 0 && scene.counts[variable][s] > 0);
    return known[e].length > 0 ? [] : estimation.fit(estimator, scene, wants, known[e]);
  });
  await runErrands(
    errands.sort((a, b) => b.cost - a.cost),
    run,
    (share) => run.advance(share),
  );
  return known.map((own) => scene.sets.map((_, set) => own.at(set) ?? {}));
}

// The default method on a table: describe it, propose estimators, validate them, and solve.
import { sum } from '../../../base/statistics.js';
import type { AutoOptions } from '../../../pipeline/options.js';
import { Previews } from '../../../pipeline/previews.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Run } from '../../../pipeline/run.js';
import type { Outcome } from '../../method.js';
import { Answer } from './answer.js';
import { sharesOf, weigh } from './blend.js';
import { hintedClock } from './clock.js';
import { expectedErrors } from './errors.js';
import { TABLE_ESTIMATORS } from './estimators.js';
import { boundsOf } from './intervals.js';
import { runOrders } from './jobs.js';
import type { TableLayout } from '../route/tables.js';
import { doubtWarnings, overallRmse, outlierMask, variableReports } from './report.js';
import { describeTable } from './scene.js';
import { readSheet } from './sheet.js';
import { validate } from './validate.js';

/** Fills the gaps of the problem's values. */
export async function solveAsTable(
  problem: Problem,
  layout: TableLayout,
  { kinds, effort = 'balanced' }: AutoOptions,
  run: Run,
): Promise<Outcome> {
  const { values, limits, level } = problem;
  run.enter('calibrating', 0.6);
  const sheet = await readSheet(problem, layout, kinds, run);
  const scene = await describeTable(problem, sheet, hintedClock(problem, layout), effort, run);
  const { counts } = scene;

  const estimators = TABLE_ESTIMATORS.filter((estimator) => estimator.applies(scene));
  const held = await validate(estimators, scene, run);
  const mixes = await weigh(estimators, held, scene, run);
  const errors = await expectedErrors(values, scene, held, mixes, run);

  run.enter('solving', 0.99);
  const answer = new Answer(scene, mixes, run);
  const previews = problem.onPreview && new Previews(problem, run);
  const preview = async (): Promise<void> =>
    previews?.offer(async () => {
      const data = await previews.copy(values);
      await answer.writeTo(data, limits);
      return data;
    });
  const jobs = await runOrders(answer.orders(estimators), scene, run, preview);
  await answer.writeTo(values, limits);

  const shares = sharesOf(mixes, counts);
  const shareOf = (name: string): number => sum(shares.filter((_, e) => estimators[e].name === name));
  const usesCycles = estimators.some(({ isCyclic }, e) => isCyclic && shares[e] > 0);
  const variables = variableReports(scene, counts.map(sum), errors, problem.excluded);
  return {
    axis: layout.variables.at(-1)?.number ?? null,
    tiles: jobs,
    iterations: 1,
    converged: true,
    estimatedRmse: overallRmse(variables),
    weights: Object.fromEntries(estimators.map(({ name }) => [name, shareOf(name)])),
    table: { ordered: scene.ordered, periods: usesCycles ? scene.periods : [], variables },
    interval: level === undefined ? undefined : await boundsOf(values, level, { scene, held, mixes, answer }, run),
    outliers: outlierMask(scene, values.length),
    warnings: doubtWarnings(scene, counts.map(sum)),
  };
}

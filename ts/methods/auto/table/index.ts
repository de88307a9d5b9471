// The default method on a tensor that is a table.
import type { AutoOptions } from '../../../pipeline/options.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Run } from '../../../pipeline/run.js';
import type { Outcome } from '../../method.js';
import type { TableLayout } from '../route/tables.js';
import { fillTable } from './fill.js';
import { fitTable } from './fit.js';
import { outcomeOf, settingsOf, tableOf } from './tensor.js';

/** Fills the gaps of the problem's values. */
export async function solveAsTable(
  problem: Problem,
  layout: TableLayout,
  options: AutoOptions,
  run: Run,
): Promise<Outcome> {
  const table = await tableOf(problem, layout, options.kinds, run);
  const settings = settingsOf(problem, layout, options, false, run);
  const model = await fitTable(table, settings, run);
  return outcomeOf(problem, layout, await fillTable(table, model, settings, run), run);
}

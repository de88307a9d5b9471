// From a table's columns to a sheet's variables: learning their codings, or with those of a model.
import type { FloatArray } from '../../../base/tensor.js';
import type { Run } from '../../../pipeline/run.js';
import type { Column, Table } from '../../../table/table.js';
import { transformOf, type Standard } from './coding.js';
import { runErrands, type Errand } from './jobs.js';
import { findSpikes, findWild, fitSpikes, leapErrand, screenOf, type Leap } from './screen.js';
import type { TableSettings } from './settings.js';
import { IGNORED, PADDING, WANTED, type Sheet, type Variable, type VariableModel } from './sheet.js';
import { describeVariable, isSigned, readingsOf } from './variable.js';

type Rows = Pick<Sheet, 'rowCount' | 'ordered' | 'starts'>;

/** A variable on its way. */
interface Draft extends Variable {
  column: Column;
  /** The rows of readings that lie beyond a fence, but are real. */
  events: number[];
  leaps: Leap[];
}

/** `witnesses` is the number of variables that, by leaping at once, show an event to be real. */
export async function learnVariables(
  table: Table,
  rows: Rows,
  settings: TableSettings,
  run: Run,
): Promise<{ variables: Variable[]; witnesses: number }> {
  const drafts: Draft[] = [];
  const context = { ordered: rows.ordered, isSigned: isSigned(table) };
  for (const column of table.columns) {
    const description = await describeVariable(column, context, settings, run);
    const screen = screenOf(description, column.values, rows.ordered && settings.outliers !== 'trust');
    drafts.push(await draftOf(column, { ...description.coding, ...screen, idle: null }, rows, settings, run));
  }
  await runErrands(
    drafts.flatMap((draft) => errandsFor(draft, rows, settings, true)),
    run,
  );
  const witnesses = fitSpikes(
    drafts.map(({ model }) => model),
    drafts.map(({ leaps }) => leaps),
    rows.rowCount,
  );

  // A variable that has lost spikes, or kept an event, may have another range, kind or scale.
  const spiked = dropSpikes(drafts, rows, witnesses);
  const changed = drafts.filter((draft) => spiked.includes(draft) || draft.events.length > 0);
  for (const draft of changed) {
    const column = { ...draft.column, values: draft.readings };
    const { coding } = await describeVariable(column, context, { ...settings, hasRange: true }, run);
    draft.model = { ...draft.model, ...coding };
  }
  await runErrands(
    changed.flatMap((draft) => standardErrands(draft, rows, true)),
    run,
  );
  return { variables: await finished(drafts, table, settings, run), witnesses };
}

/** `columns` has the table's column for each of the models. */
export async function encodeVariables(
  table: Table,
  columns: readonly Column[],
  { variables, witnesses }: { variables: readonly VariableModel[]; witnesses: number },
  rows: Rows,
  settings: TableSettings,
  run: Run,
): Promise<Variable[]> {
  const drafts: Draft[] = [];
  for (const [n, column] of columns.entries()) drafts.push(await draftOf(column, variables[n], rows, settings, run));
  await runErrands(
    drafts.flatMap((draft) => errandsFor(draft, rows, settings, false)),
    run,
  );
  dropSpikes(drafts, rows, witnesses);
  return finished(drafts, table, settings, run);
}

/** Without its wild readings. */
async function draftOf(
  column: Column,
  model: VariableModel,
  rows: Rows,
  settings: TableSettings,
  run: Run,
): Promise<Draft> {
  const readings = await readingsOf(column, model, run);
  const { wild, events } =
    settings.outliers === 'trust' || settings.hasRange
      ? { wild: [], events: [] }
      : await findWild(readings, model, rows.ordered ? rows.starts : undefined, run);
  for (const row of wild) readings[row] = NaN;
  return {
    column,
    model,
    readings,
    states: new Uint8Array(readings.length),
    bad: wild,
    features: [],
    events,
    leaps: [],
  };
}

function errandsFor(draft: Draft, rows: Rows, { outliers }: TableSettings, isFit: boolean): Errand[] {
  const { leaps } = draft.model;
  const search = leaps && outliers !== 'trust' ? [leapErrand(draft, leaps, rows.starts, isFit)] : [];
  return [...search, ...standardErrands(draft, rows, isFit)];
}

/** Gives the variable its features. With `isFit`, it sets their means and spreads too. */
function standardErrands(draft: Draft, { starts, rowCount }: Rows, isFit: boolean): Errand[] {
  const { model, readings } = draft;
  const scales = model.features.flatMap(({ plain, even }, feature) =>
    (plain.warp === even.warp ? [plain] : [plain, even]).map((scale) => ({ scale, feature })),
  );
  draft.features = [];
  const transforms = scales.flatMap(({ scale, feature }) => transformOf(model, feature, scale.warp));
  const given = isFit ? undefined : scales.flatMap(({ scale }) => [scale.mean, scale.spread]);
  const take = ({ values, moments, step }: Record<string, FloatArray>): void => {
    const indexOf = ({ warp }: Standard, feature: number): number =>
      scales.findIndex((each) => each.feature === feature && each.scale.warp === warp);
    const parts = scales.map((_, n) => values.subarray(n * rowCount, (n + 1) * rowCount) as Float32Array);
    model.features.forEach(({ plain, even }, feature) => {
      draft.features.push({ plain: parts[indexOf(plain, feature)], even: parts[indexOf(even, feature)] });
      for (const scale of isFit ? [plain, even] : []) {
        const n = indexOf(scale, feature);
        [scale.mean, scale.spread] = [moments[2 * n] + 0, moments[2 * n + 1]];
      }
    });
    if (isFit) model.step = step[0];
  };
  const job = { task: 'tableStandardise', inputs: { readings, transforms, starts, moments: given } };
  return scales.length > 0 ? [{ cost: 20 + 0.03 * rowCount * scales.length, start: () => job, take }] : [];
}

/** Returns the variables that had any. */
function dropSpikes(drafts: readonly Draft[], { rowCount }: Rows, witnesses: number): Draft[] {
  const spikes = findSpikes(
    drafts.map(({ model }) => model),
    drafts.map(({ leaps }) => leaps),
    rowCount,
    witnesses,
  );
  drafts.forEach(({ readings, features, bad }, n) => {
    for (const row of spikes[n]) {
      for (const values of [readings, ...features.flatMap(({ plain, even }) => [plain, even])]) values[row] = NaN;
      bad.push(row);
    }
  });
  return drafts.filter((_, n) => spikes[n].length > 0);
}

/** With the state of each entry. */
async function finished(
  drafts: readonly Draft[],
  { time }: Table,
  { outliers }: TableSettings,
  run: Run,
): Promise<Variable[]> {
  for (const { column, model, readings, states, bad } of drafts) {
    const { values, excluded } = column;
    await run.inSlices(states.length, (start, end) => {
      for (let row = start; row < end; row++) {
        if (!Number.isNaN(readings[row])) continue;
        const isWanted = Number.isNaN(values[row]) && !excluded?.[row] && model.kind !== 'empty';
        states[row] = !isWanted ? IGNORED : Number.isNaN(time?.moments?.[row]) ? PADDING : WANTED;
      }
    });
    for (const row of outliers === 'replace' ? bad : []) states[row] = WANTED;
  }
  return drafts.map(({ model, readings, states, bad, features }) => ({ model, readings, states, bad, features }));
}

// The engine's steps on a table that came as records, and the model that they share.
import { DtnnError } from '../../base/errors.js';
import { loadModel, type Fitted } from '../../methods/auto/model.js';
import { fillTable, type TableFill } from '../../methods/auto/table/fill.js';
import { fitTable } from '../../methods/auto/table/fit.js';
import { usesPositions } from '../../methods/auto/table/model.js';
import type { TableSettings } from '../../methods/auto/table/settings.js';
import type { Run } from '../../pipeline/run.js';
import type { Schema } from '../../table/arrange.js';
import type { Table } from '../../table/table.js';
import type { TableOptions } from './types.js';

export type FittedTable = Extract<Fitted, { engine: 'table' }>;

const USUAL_LEVEL = 0.9;

/** The checked model of the options, if they have one. */
export function modelOf({ model }: TableOptions): FittedTable | undefined {
  const fitted = model && loadModel(model);
  if (fitted?.engine !== 'grid') return fitted;
  throw new DtnnError(
    'MODEL_MISMATCH',
    'The model was fitted on a grid, such as a picture or a map, and this is a table.',
  );
}

export function schemaOf({ table, keys }: FittedTable): Schema {
  return { ...keys, columns: table.variables.filter(({ kind }) => kind !== 'empty') };
}

function settingsOf(options: TableOptions, reusable: boolean): TableSettings {
  const { effort = 'balanced', seed = 0, bounds = [-Infinity, Infinity], outliers = 'ignore', interval } = options;
  return {
    effort,
    seed,
    limits: bounds,
    outliers,
    level: interval === true ? USUAL_LEVEL : interval || undefined,
    draws: options.draws ?? +(options.fill === 'realistic'),
    reusable,
  };
}

/** Without a model, it first learns what this very table needs. */
export async function fillRecords(
  table: Table,
  fitted: FittedTable | undefined,
  options: TableOptions,
  run: Run,
): Promise<TableFill> {
  const settings = settingsOf(options, false);
  return fillTable(table, fitted?.table ?? (await fitTable(table, settings, run)), settings, run);
}

export async function fitRecords(table: Table, options: TableOptions, run: Run): Promise<FittedTable> {
  const keys = { time: [...(table.time?.names ?? [])], by: [...(table.groups?.by ?? [])] };
  const model = await fitTable(table, settingsOf(options, true), run);
  const positions = (usesPositions(model) && table.stations?.columns) || null;
  return { engine: 'table', table: model, keys: { ...keys, positions } };
}

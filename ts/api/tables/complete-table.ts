import { workersFor } from '../../methods/auto/budget.js';
import type { TableFill } from '../../methods/auto/table/fill.js';
import { seeksOutliers } from '../../pipeline/output/outliers.js';
import type { Arrangement } from '../../table/arrange.js';
import { orderRows, type Order } from '../../table/order.js';
import { inOrder, restoreFields, rowObjects, type Restored } from '../../table/restore.js';
import { booleanWords } from '../../table/text/booleans.js';
import { fillRecords, modelOf } from './model.js';
import { checkHasVariables, checkTableOptions, prepareTable, runOf } from './prepare.js';
import { hasGaps, tableReport } from './report.js';
import type { FilledTable, RowOf, TableCompletion, TableOptions } from './types.js';

/**
 * Fills the gaps of a table, in workers: row objects, an object of columns, an Arrow table, or what `readTable` gives.
 *
 * Gaps are null, undefined, NaN and empty text. The rows come back in their order, as new objects with every other
 * field, and the input is not changed. Leave it alone until the call settles. It rejects with a `DtnnError`.
 */
export async function completeTable<Input extends object>(
  input: Input,
  options: TableOptions<keyof RowOf<Input> & string> = {},
): Promise<TableCompletion<RowOf<Input>>> {
  checkTableOptions('completeTable', options);
  const fitted = modelOf(options);
  const run = runOf(options);
  try {
    run.enter('preparing', 0.01);
    const arrangement = prepareTable(input, options, fitted);
    if (!fitted) checkHasVariables(arrangement);
    const { table, rows, notes } = arrangement;
    run.lane.warm(workersFor(table.rowCount * table.columns.length));
    const hasWork = hasGaps(table) || seeksOutliers(options.outliers) || fitted !== undefined;
    const fill = hasWork ? await fillRecords(table, fitted, options, run) : undefined;

    const order = orderRows(rows, options.newRows ?? true);
    const versions = Array.from({ length: options.draws ?? 1 }, (_, n) => restoreVersion(arrangement, order, fill, n));
    const [{ fields, filledTable }] = versions;
    const details = {
      origins: order.origins,
      filled: byName(
        arrangement,
        fields.map(({ filled }) => filled),
      ),
      ...trustOf(arrangement, order, fill, Boolean(options.interval)),
      ...(options.draws !== undefined && { draws: versions.map((version) => version.filledTable) }),
      report: { ...tableReport(arrangement, order, fill, options), timings: run.finish() },
      notes,
    };
    return Object.defineProperties(details, Object.getOwnPropertyDescriptors(filledTable)) as TableCompletion<
      RowOf<Input>
    >;
  } finally {
    run.close();
  }
}

function byName<Item>({ records }: Arrangement, items: readonly Item[]): Record<string, Item> {
  return Object.fromEntries(records.fields.map(({ name }, field) => [name, items[field]]));
}

/** The `n`-th draw, or for 0 the fill itself. */
function restoreVersion(
  arrangement: Arrangement,
  order: Order,
  fill: TableFill | undefined,
  n: number,
): { fields: Restored[]; filledTable: FilledTable<object> } {
  const decimals = new Map(fill?.report.variables.map((variable) => [variable.name, variable.decimals]));
  const estimates = (fill?.columns ?? []).map(({ name, values, draws, filled, levels }) => ({
    values: (n > 0 && draws?.[n - 1]) || values,
    filled,
    levels,
    decimals: decimals.get(name) ?? null,
  }));
  const fields = restoreFields(arrangement, order, estimates);
  // The caller's objects are copied at once, since it may change them later.
  let rows = arrangement.records.objects && rowObjects(arrangement, order, fields);
  const filledTable = {
    columns: byName(
      arrangement,
      fields.map(({ cells }) => cells),
    ),
    get rows() {
      return (rows ??= rowObjects(arrangement, order, fields));
    },
  };
  return { fields, filledTable };
}

type Trust = Pick<TableCompletion, 'lower' | 'upper' | 'chances' | 'outliers'>;

function trustOf({ table }: Arrangement, order: Order, fill: TableFill | undefined, hasInterval: boolean): Trust {
  const { length } = order.rows;
  const columns: readonly (Partial<TableFill['columns'][number]> & (typeof table.columns)[number])[] =
    fill?.columns ?? table.columns;
  const gather = <Item>(itemOf: (column: (typeof columns)[number]) => Item | undefined | false): Record<string, Item> =>
    Object.fromEntries(
      columns.flatMap((column) => [itemOf(column)].flatMap((item) => (item ? [[column.name, item]] : []))),
    );
  const numbers = (values: ArrayLike<number>): Float64Array => inOrder(values, order, new Float64Array(length));
  const bounds = (side: 'lower' | 'upper'): Record<string, Float64Array> =>
    gather(
      (column) =>
        hasInterval && (!column.levels || areFalseAndTrue(column.levels)) && numbers(column[side] ?? column.values),
    );
  return {
    lower: bounds('lower'),
    upper: bounds('upper'),
    chances: gather(({ chances }) => chances && numbers(chances)),
    outliers: gather(({ bad = [] }) => {
      const rows = new Set(bad);
      return rows.size > 0 && Uint8Array.from(order.rows, (row) => Number(rows.has(row)));
    }),
  };
}

function areFalseAndTrue(levels: readonly string[]): boolean {
  return levels.length === 2 && booleanWords(levels)?.[0] === levels[0];
}

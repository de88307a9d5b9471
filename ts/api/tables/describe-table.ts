import { orderRows } from '../../table/order.js';
import { inOrder } from '../../table/restore.js';
import { checkTableOptions, prepareTable } from './prepare.js';
import { modelOf } from './model.js';
import type { RowOf, TableDescription, TableOptions } from './types.js';

/** How `completeTable` would read a table with these options: its time, its groups, its gaps, and what it only carries. */
export function describeTable<Input extends object>(
  input: Input,
  options: TableOptions<keyof RowOf<Input> & string> = {},
): TableDescription {
  checkTableOptions('describeTable', options);
  const { table, keys, rows, carried, notes } = prepareTable(input, options, modelOf(options));
  const { clock } = keys;
  const order = orderRows(rows, options.newRows ?? true);
  const ordered = (values: ArrayLike<number>): Float64Array =>
    inOrder(values, order, new Float64Array(order.rows.length));
  return {
    time: [...(table.time?.names ?? [])],
    by: [...(table.groups?.by ?? [])],
    variables: table.columns.map(({ name, values, levels }) => ({
      name,
      values: ordered(values),
      ...(levels && { levels: [...levels] }),
    })),
    carried,
    origins: order.origins,
    ...(clock && {
      clock: {
        moments: ordered(Float64Array.from(rows.steps, (step) => clock.moments[step])),
        unitless: clock.unitless,
        isRegular: rows.areEven,
      },
    }),
    ...(table.groups && {
      groups: {
        labels: [...table.groups.labels],
        codes: order.origins.map((record, at) =>
          record < 0 ? rows.groups[order.rows[at]] : keys.groups.codes[record],
        ),
      },
    }),
    notes,
  };
}

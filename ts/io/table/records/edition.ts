// A table to write, as its changes to the file that it came from.
import { DtnnError } from '../../../base/errors.js';
import { range } from '../../../table/collections.js';
import { booleanWords } from '../../../table/text/booleans.js';
import { textOf } from '../../../table/text/record-texts.js';
import type { WritableTable, WriteTableOptions } from './types.js';

export interface EditedColumn {
  name: string;
  cells: ArrayLike<unknown>;
  /** 1 for each cell that is not the file's own. */
  changed: Uint8Array;
  /** A `quantity` is written with its column's decimals, and a `label` as the file spells it. A `flag` is 0 or 1. */
  holds: 'quantity' | 'label' | 'flag';
  /** Those that the estimates were rounded to. */
  decimals: number | null;
}

export interface Edition {
  /** The file's record for each row, or -1 for a new row. */
  origins: Int32Array;
  columns: EditedColumn[];
  /** The way in which a bound is rounded. */
  rounding?: 'down' | 'up';
}

export function editionOf(table: WritableTable, { like, content = 'values', missing }: WriteTableOptions): Edition {
  const names = like?.names ?? Object.keys(table.columns);
  const origins = table.origins ?? Int32Array.from(range(table.columns[names[0]].length));
  const { variables = [], time = [], by = [], carried = [] } = table.report?.table ?? {};
  const keys = [...time, ...by, ...carried.filter(({ reason }) => reason === 'identifier').map(({ name }) => name)];
  const reports = new Map(variables.map((variable) => [variable.name, variable]));

  const columns = names.map((name): EditedColumn => {
    const [cells, report] = [table.columns[name], reports.get(name)];
    const filled = table.filled?.[name] ?? new Uint8Array(origins.length);
    const holds = report && report.kind !== 'class' ? 'quantity' : 'label';
    const column: EditedColumn = { name, cells, changed: filled, holds, decimals: report?.decimals ?? null };
    if (content === 'filled' || content === 'outliers') {
      const flags = table[content]?.[name] ?? new Uint8Array(origins.length);
      return keys.includes(name) ? column : { ...column, cells: flags, changed: flags.map(() => 1), holds: 'flag' };
    }
    const shown = content === 'values' || !report ? column : withBounds(column, table[content]?.[name]);
    return missing === undefined || !report ? shown : withMarker(shown, missing);
  });
  return { origins, columns, rounding: ({ lower: 'down', upper: 'up' } as const)[content as 'lower' | 'upper'] };
}

/** A filled category has no bounds, unless it is false and true. */
function withBounds(column: EditedColumn, bounds: Float64Array | undefined): EditedColumn {
  const { cells, changed, holds } = column;
  const byText = new Map(holds === 'label' ? Array.from(cells, (cell) => [textOf(cell), cell] as const) : []);
  const words = booleanWords([...byText.keys()]);
  const boundAt = (row: number): unknown => (bounds ? (words ? byText.get(words[bounds[row]]) : bounds[row]) : null);
  return { ...column, cells: Array.from(cells, (cell, row) => (changed[row] ? boundAt(row) : cell)) };
}

function withMarker(column: EditedColumn, marker: number): EditedColumn {
  const isEmpty = (row: number): boolean => textOf(column.cells[row]) === '';
  return {
    ...column,
    cells: Array.from(column.cells, (cell, row) => (isEmpty(row) ? marker : cell)),
    changed: column.changed.map((flag, row) => flag | Number(isEmpty(row))),
  };
}

/** Refuses a table that is not the file's own, or lacks what is to be written. */
export function checkWritable(table: WritableTable, { like, content = 'values' }: WriteTableOptions): void {
  const { columns, origins, report, lower = {} } = table as Partial<WritableTable>;
  const names = like?.names ?? Object.keys(columns ?? {});
  const count = origins?.length ?? columns?.[names[0]]?.length;
  if (
    !columns ||
    names.length === 0 ||
    names.some((name) => (columns[name] as ArrayLike<unknown> | undefined)?.length !== count)
  ) {
    const which = like ? ` for each of the file's columns` : '';
    throw new DtnnError('INVALID_TABLE', `A table to write has \`columns\`, with arrays of one length${which}.`);
  }
  const records = origins?.filter((record) => record >= 0).length ?? count;
  if (like && records !== like.columns[names[0]].length) {
    throw new DtnnError(
      'SHAPE_MISMATCH',
      `A table of ${records} rows cannot be written like one of ${like.columns[names[0]].length}.`,
    );
  }
  const needsBounds =
    (content === 'lower' || content === 'upper') && report?.table?.variables.some(({ kind }) => kind !== 'class');
  if ((content !== 'values' && !report) || (needsBounds && Object.keys(lower).length === 0)) {
    throw new DtnnError(
      'INVALID_OPTION',
      `The table has no "${content}" to write. It comes from completeTable, and bounds need \`interval\`.`,
    );
  }
}

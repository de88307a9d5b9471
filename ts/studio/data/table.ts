// Where the values on show lie in a table's plots. The library has found its time, its groups and its categories.
import type { Hints } from 'dtnn';
import type { Axis } from 'dtnn/io';
import { absentEntries, type TableMatrix } from '../../display/table-matrix.js';
import { countOf } from './statistics.js';
import { stridesOf } from './view.js';

export interface ShownColumn {
  /** As the report and the option `kinds` name it. */
  name: string;
  title: string;
  offset: number;
  /** For a category, whose values are the indices of these. */
  levels?: readonly string[];
  /** Where groups lie side by side. */
  group?: string;
}

/** The cell of a row and a column is the entry at `rowOffsets[row] + column.offset`. */
export interface TableView {
  rowOffsets: number[];
  columns: ShownColumn[];
  /** Where each row lies along the plots; they rise. Dates are in seconds since 1970, on the file's own clock. */
  times: number[];
  hasDates: boolean;
  /** False for samples, whose neighbours in the file say nothing about them. */
  isOrdered: boolean;
  rowTitle: string;
  /** As the file spells them, if it does. */
  rowLabels?: readonly string[];
  /** 1 for each entry that is no cell of the file, as before a shop opened. */
  absent?: Uint8Array;
}

interface Described {
  shape: readonly number[];
  axes?: readonly Axis[];
  hints?: Hints;
}

type Rows = Omit<TableView, 'columns'> & { axis: number };

function rowsOf({ shape, axes, hints }: Described): Rows {
  const roles = shape.map((_, axis) => hints?.axes?.[axis].role);
  const axis = Math.max(roles.indexOf('time'), 0);
  const { times } = hints?.axes?.[axis] ?? {};
  const { name = 'row', labels } = axes?.[axis] ?? {};
  const stride = stridesOf(shape)[axis];
  const rows = Array.from({ length: shape[axis] }, (_, row) => row);
  return {
    axis,
    rowOffsets: rows.map((row) => row * stride),
    times: times ? [...times] : rows.map((row) => row + 1),
    // Times without a unit are labelled with their own numbers.
    hasDates: times !== undefined && labels !== undefined && Number(labels.at(-1)) !== times.at(-1),
    isOrdered: roles[axis] !== 'sample' && roles[axis] !== 'variable',
    rowTitle: times ? 'Time' : name,
    rowLabels: labels,
  };
}

function columnsOf({ shape, axes, hints }: Described, rowAxis: number): ShownColumn[] {
  const strides = stridesOf(shape);
  const labelsOf = (axis: number): readonly string[] | undefined => hints?.axes?.[axis].labels ?? axes?.[axis].labels;
  const own = [...shape.keys()].filter((axis) => axis !== rowAxis && (shape[axis] > 1 || labelsOf(axis)));
  const cells = own.reduce(
    (found, axis) =>
      found.flatMap(({ labels, offset }) =>
        Array.from({ length: shape[axis] }, (_, index) => ({
          labels: [...labels, labelsOf(axis)?.[index] ?? String(index)],
          offset: offset + index * strides[axis],
        })),
      ),
    [{ labels: new Array<string>(), offset: 0 }],
  );
  const prefix = own.some(labelsOf) ? '' : 'Column ';
  return cells.map(({ labels, offset }) => ({
    name: labels.join('/') || '0',
    title: labels.length > 0 ? prefix + labels.join(' · ') : 'Value',
    offset,
  }));
}

/** An array has a row for each index of its time, or of its first axis. */
export function viewOfArray(data: Described): TableView {
  const { axis, ...rows } = rowsOf(data);
  return { ...rows, columns: columnsOf(data, axis) };
}

/** `described` is the matrix as a dataset. */
export function viewOfRecords(matrix: TableMatrix, described: Described): TableView {
  const { file, description, moments } = matrix;
  const { variables, clock, groups, carried, origins } = description;
  const view = viewOfArray(described);
  const columns = view.columns.map((column, at) => {
    const { name, levels } = variables[matrix.columns[at].variable];
    return { ...column, name, levels, group: matrix.columns[at].group };
  });
  if (moments) return { ...view, columns, hasDates: !clock?.unitless, absent: absentEntries(matrix) };
  const keys = [
    ...description.by,
    ...description.time,
    ...carried.filter(({ reason }) => reason === 'identifier').map(({ name }) => name),
  ];
  const labelOf = (record: number): string =>
    record < 0
      ? ''
      : keys.map((name) => String((file.columns[name][record] as string | number | null) ?? '')).join(' · ');
  return {
    ...view,
    columns,
    isOrdered: !groups && keys.length === description.time.length && variables.every(({ levels }) => !levels),
    ...(keys.length > 0 && { rowTitle: keys.join(' · '), rowLabels: Array.from(origins, labelOf) }),
  };
}

/** The entries that are no cell of the file lie among the gaps, but are not counted with them. */
export function absentCount({ table }: { table: TableView | null }): number {
  return table?.absent ? countOf(table.absent) : 0;
}

export function rowLabel(
  { rowLabels, times, hasDates }: Pick<TableView, 'rowLabels' | 'times' | 'hasDates'>,
  row: number,
): string {
  if (rowLabels) return rowLabels[row];
  if (!hasDates) return String(times[row]);
  const [day, clock] = new Date(1000 * times[row]).toISOString().split(/[TZ]/);
  const isWhole = (unit: number): boolean => [0, 1, row].every((at) => (times.at(at) ?? 0) % unit === 0);
  return isWhole(86_400) ? day : `${day} ${clock.slice(0, isWhole(60) ? 5 : isWhole(1) ? 8 : 12)}`;
}

/** The first and the last row of each run of rows that pass a test. */
export function stretchesOf(rows: number, passes: (row: number) => boolean): [first: number, last: number][] {
  const stretches: [number, number][] = [];
  for (let row = 0; row < rows; row++) {
    if (!passes(row)) continue;
    const last = stretches.at(-1);
    if (last?.[1] === row - 1) last[1] = row;
    else stretches.push([row, row]);
  }
  return stretches;
}

// A table's variables as one matrix, in which entries can be plotted, hidden and scored as those of any tensor are.
// Groups on a shared clock lie side by side. The matrix only shows the table: `completeTable` is what fills it.
import {
  completeTable,
  describeTable,
  type Completion,
  type FloatArray,
  type Hints,
  type TableDescription,
  type TableOptions,
  type Tensor,
} from 'dtnn';
import type { Dataset, TableFile, WritableTable } from 'dtnn/io';

export interface TableMatrix {
  file: TableFile;
  /** With the time and the groups as they were found, so that hiding cells does not change them. */
  options: TableOptions;
  description: TableDescription;
  shape: [rows: number, columns: number];
  /** For each row of the table, the entry of its first variable; -1 if it has none. The others follow. */
  entries: Int32Array;
  /** Of each column: its variable, and its group where those lie side by side. */
  columns: { variable: number; group?: string }[];
  /** Of each row, rising, where the rows are times. */
  moments?: number[];
}

/** Groups lie side by side if they have rows at this share of the times. */
const LEAST_SHARED = 0.25;

export function matrixOf(file: TableFile, given: TableOptions, hasCategories = true): TableMatrix {
  const all = describeTable(file, given);
  const description = { ...all, variables: all.variables.filter(({ levels }) => hasCategories || !levels) };
  const { time, by, variables, origins, clock, groups } = description;
  const common = { file, options: { ...given, time, by }, description };
  const own = variables.map((_, variable) => ({ variable }));
  const moments = [...new Set(clock?.moments.filter(Number.isFinite))].sort((a, b) => a - b);
  const labels = groups?.labels ?? [undefined];
  // Events may share a stamp, and cannot share a row.
  const isShared = clock?.isRegular
    ? origins.length >= LEAST_SHARED * moments.length * labels.length
    : !groups && moments.length === origins.length;
  if (!clock || !isShared) {
    return {
      ...common,
      shape: [origins.length, own.length],
      entries: origins.map((_, row) => row * own.length),
      columns: own,
    };
  }
  const columns = labels.flatMap((group) => own.map((column) => ({ ...column, group })));
  const rowAt = new Map(moments.map((moment, row) => [moment, row]));
  const entries = origins.map((_, row) => {
    const at = rowAt.get(clock.moments[row]);
    return at === undefined ? -1 : at * columns.length + (groups?.codes[row] ?? 0) * own.length;
  });
  return { ...common, shape: [moments.length, columns.length], entries, columns, moments };
}

/** The matrix of a number for each cell. Entries that are no cell are NaN. */
function gather(
  { shape, entries, description }: TableMatrix,
  valuesOf: (variable: number) => (row: number) => number,
): Tensor<Float64Array> {
  const data = new Float64Array(shape[0] * shape[1]).fill(NaN);
  description.variables.forEach((_, variable) => {
    const valueAt = valuesOf(variable);
    entries.forEach((entry, row) => entry >= 0 && (data[entry + variable] = valueAt(row)));
  });
  return { data, shape };
}

/** 1 for each entry that is no cell of the table, as before a shop opened. */
export function absentEntries(matrix: TableMatrix): Uint8Array {
  return Uint8Array.from(gather(matrix, () => () => 0).data, (value) => Number(Number.isNaN(value)));
}

export function datasetOf(matrix: TableMatrix): Dataset {
  const { file, description, columns, moments } = matrix;
  const { variables, clock, notes } = description;
  const tensor = gather(matrix, (variable) => (row) => variables[variable].values[row]);
  const labels = columns.map(({ variable, group }) =>
    group === undefined
      ? variables[variable].name
      : variables.length === 1
        ? group
        : `${group} · ${variables[variable].name}`,
  );
  const rows: NonNullable<Hints['axes']>[number] = moments
    ? { role: 'time', times: moments, unitless: clock?.unitless }
    : {};
  return {
    ...tensor,
    format: file.format,
    dtype: 'float64',
    axes: [{ name: moments ? 'time' : 'row' }, { name: 'column', labels }],
    hints: { axes: [rows, { role: 'variable', labels }] },
    variable: file.variable,
    variables: file.variables,
    notes: [...file.notes, ...notes],
    metadata: {},
  };
}

/** Fills the table, less the cells that are NaN in `observed`. Gives the result both as the matrix and as a table. */
export async function completeMatrix(
  matrix: TableMatrix,
  observed: FloatArray,
  options: TableOptions,
): Promise<Completion & { table: WritableTable }> {
  const { file, description, entries } = matrix;
  const { variables, origins } = description;
  const hidden = variables.map(({ name, values }, variable): [string, unknown[]] => {
    const cells = Array.from(file.columns[name]);
    origins.forEach((record, row) => {
      if (entries[row] >= 0 && Number.isNaN(observed[entries[row] + variable]) && !Number.isNaN(values[row]))
        cells[record] = null;
    });
    return [name, cells];
  });
  const table = await completeTable(
    { ...file, columns: { ...file.columns, ...Object.fromEntries(hidden) } },
    { ...matrix.options, ...options },
  );

  const { columns, filled, lower, upper, report } = table;
  const tensorOf = (byName: Partial<Record<string, ArrayLike<unknown>>>, areCodes = false): Tensor =>
    gather(matrix, (variable) => {
      const { name, levels } = variables[variable];
      const cells = byName[name];
      return (row) => {
        if (!filled[name][row]) return observed[entries[row] + variable];
        if (!cells) return NaN;
        return levels && !areCodes
          ? levels.indexOf(String(cells[row]))
          : parseFloat(String(cells[row]).replace(/^[>≥=]+/, ''));
      };
    });
  const level = options.interval === true ? 0.9 : options.interval;
  const bad = gather(matrix, (variable) => (row) => table.outliers[variables[variable].name]?.[row] ?? 0);
  return {
    ...tensorOf(columns),
    report,
    ...(level && { interval: { level, lower: tensorOf(lower, true), upper: tensorOf(upper, true) } }),
    ...(report.outliers && { outliers: { data: Uint8Array.from(bad.data), shape: bad.shape } }),
    table: { columns, origins: table.origins, filled, lower, upper, report },
  };
}

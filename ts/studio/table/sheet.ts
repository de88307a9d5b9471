// A table as its download will have it: every row and every column, in the file's order.
import { partsByName } from '../data/errors.js';
import { rolesOf } from '../data/roles.js';
import { rowLabel, type TableView } from '../data/table.js';
import type { Records } from '../engine/records.js';
import type { Source } from '../engine/source.js';
import type { State } from '../state.js';
import { capitalise } from '../ui/wording.js';
import {
  type Cell,
  cellAt,
  describeCell,
  exactText,
  formatValue,
  isEstimate,
  shownRun,
  type Spelling,
  spellingOf,
} from './cells.js';

export interface SheetCell {
  text: string;
  status: Cell['status'];
  /** With its likely range. */
  description: string;
}

export interface SheetColumn {
  title: string;
  /** Whether its cells name their rows. */
  isKey: boolean;
  statusAt: (row: number) => Cell['status'];
  cellAt: (row: number) => SheetCell;
}

export interface Sheet {
  rowCount: number;
  columns: SheetColumn[];
  /** In the units of the plots. */
  timeAt: (row: number) => number;
}

export function textOfCell(cell: unknown): string {
  if (cell === null || cell === undefined || Number.isNaN(cell)) return '';
  if (cell instanceof Date) return cell.toJSON();
  if (typeof cell === 'object')
    return JSON.stringify(cell, (_, part: unknown) => (typeof part === 'bigint' ? String(part) : part));
  return typeof cell === 'number' ? exactText(cell) : (cell as string | bigint | boolean).toString();
}

function carriedColumn(
  title: string,
  isKey: boolean,
  textAt: (row: number) => string,
  statusAt: SheetColumn['statusAt'],
): SheetColumn {
  return {
    title,
    isKey,
    statusAt,
    cellAt: (row) => ({ text: textAt(row), status: statusAt(row), description: 'in an added row' }),
  };
}

/** `typedAt` gives a reading as the file has it, where that is a word such as "<0.5". */
function filledColumn(
  title: string,
  at: (row: number) => Cell,
  spell: () => Spelling,
  typedAt?: (row: number) => unknown,
): SheetColumn {
  let spelling: Spelling | undefined;
  return {
    title,
    isKey: false,
    statusAt: (row) => at(row).status,
    cellAt(row) {
      const [cell, typed] = [at(row), typedAt?.(row)];
      spelling ??= spell();
      const isAsTyped = cell.status === 'absent' || (cell.status === 'observed' && typeof typed === 'string');
      const text = isAsTyped ? textOfCell(typed) : formatValue(cell.value, spelling, !isEstimate(cell));
      return { text, status: cell.status, description: describeCell(cell, spelling) };
    },
  };
}

function sheetOfRecords(
  state: State,
  source: Source,
  table: TableView,
  { file, description, entries, shape }: Records,
): Sheet {
  const { origins, variables, groups } = description;
  const result = shownRun(state)?.table;
  const columns = rolesOf(source).map(({ name, role }) => {
    const typedAt = (row: number): unknown =>
      origins[row] < 0 ? result?.columns[name][row] : file.columns[name][origins[row]];
    const parts = partsByName(table).get(name);
    if (parts) {
      const variable = variables.findIndex((each) => each.name === name);
      const at = (row: number): Cell =>
        entries[row] < 0 ? { status: 'absent', value: NaN } : cellAt(state, source, entries[row] + variable);
      return filledColumn(name, at, () => spellingOf(state, source, parts), typedAt);
    }
    // Until a run has spelled the keys of an added row as the file does, they are shown as in the plots.
    const keyAt = (row: number): string =>
      role === 'group'
        ? (groups?.labels[groups.codes[row]] ?? '')
        : rowLabel(table, Math.floor(entries[row] / shape[1]));
    const isKey = role === 'time' || role === 'group';
    const textAt = (row: number): string =>
      origins[row] < 0 && !result && isKey ? keyAt(row) : textOfCell(typedAt(row));
    return carriedColumn(name, isKey, textAt, (row) =>
      origins[row] < 0 && isKey ? (result ? 'filled' : 'missing') : 'observed',
    );
  });
  return { rowCount: origins.length, columns, timeAt: (row) => table.times[Math.floor(entries[row] / shape[1])] };
}

export function sheetOf(state: State, source: Source, table: TableView): Sheet {
  if (source.matrix) return sheetOfRecords(state, source, table, source.matrix);
  const labels = carriedColumn(
    capitalise(table.rowTitle),
    true,
    (row) => rowLabel(table, row),
    () => 'observed',
  );
  const columns = table.columns.map((column) =>
    filledColumn(
      column.title,
      (row) => cellAt(state, source, table.rowOffsets[row] + column.offset),
      () => spellingOf(state, source, [column]),
    ),
  );
  return { rowCount: table.times.length, columns: [labels, ...columns], timeAt: (row) => table.times[row] };
}

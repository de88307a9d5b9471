// What is known of each cell of a table, for its plots and its rows.
import type { VariableReport } from 'dtnn';
import { shortNumber } from '../../display/numbers.js';
import { isHidden } from '../data/gaps.js';
import type { ShownColumn, TableView } from '../data/table.js';
import type { Source } from '../engine/source.js';
import { changesSince, type Run, type State } from '../state.js';

export interface Cell {
  /** `suspect` is a reading that is still as it was; `replaced` is one that is not; `absent` is no cell of the file. */
  status: 'observed' | 'missing' | 'filled' | 'suspect' | 'replaced' | 'absent';
  /** NaN if missing. */
  value: number;
  /** The likely range of an estimate. */
  range?: readonly [number, number];
  /** The file's own value, where it was hidden or replaced. */
  original?: number;
}

/** The run that answers the gaps as they are now. */
export function shownRun(state: State): Run | null {
  return changesSince(state).includes('marks') ? null : state.run;
}

export function cellAt(state: State, { values, table }: Source, at: number): Cell {
  if (table?.absent?.[at]) return { status: 'absent', value: NaN };
  const [run, cause] = [shownRun(state), state.gaps.causes[at]];
  if (cause === 0 && !run?.outliers?.data[at]) return { status: 'observed', value: values[at] };
  const value = run?.data[at] ?? NaN;
  if (Number.isNaN(value)) return { status: 'missing', value };
  if (cause === 0 && value === values[at]) return { status: 'suspect', value };
  return {
    status: cause === 0 ? 'replaced' : 'filled',
    value,
    range:
      run?.interval && !Number.isNaN(run.interval.lower.data[at])
        ? [run.interval.lower.data[at], run.interval.upper.data[at]]
        : undefined,
    original: cause === 0 || isHidden(cause) ? values[at] : undefined,
  };
}

export function isEstimate({ status }: Cell): boolean {
  return status === 'filled' || status === 'replaced';
}

export function isGap({ status }: Cell): boolean {
  return status !== 'observed' && status !== 'absent';
}

/** How a column's values are shown: as its levels, or with the decimals that the report knows. */
export type Spelling = Partial<Pick<VariableReport, 'decimals'> & Pick<ShownColumn, 'levels'>>;

export function spellingOf(state: State, column: ShownColumn): Spelling {
  return { decimals: reportOn(state, column)?.decimals, levels: column.levels };
}

export function reportOn(state: State, { name, group }: ShownColumn): VariableReport | undefined {
  const { sites = [], variables = [] } = shownRun(state)?.report.table ?? {};
  return [...sites.filter((site) => site.group === group), ...variables].find((variable) => variable.name === name);
}

export function matchingColumns({ columns }: TableView, search: string): ShownColumn[] {
  return columns.filter(({ title }) => title.toLowerCase().includes(search.trim().toLowerCase()));
}

/** An estimate has the column's own decimals, if the report knows them. A reading is never cut to fit those. */
export function formatValue(value: number, spelling: Spelling, isReading: boolean): string {
  if (Number.isNaN(value)) return '';
  if (spelling.levels) return spelling.levels[value] ?? '';
  const exact = shortNumber(value, 7);
  if (typeof spelling.decimals !== 'number') return exact;
  const fixed = value.toFixed(Math.max(0, spelling.decimals));
  return isReading && Number(fixed) !== Number(exact) ? exact : fixed;
}

export function describeCell(cell: Cell, spelling: Spelling): string {
  const { status, value, range, original } = cell;
  const text = (number: number): string => formatValue(number, spelling, !isEstimate(cell));
  if (status === 'missing') return 'missing';
  if (!isEstimate(cell)) return status === 'suspect' ? `${text(value)}, suspect` : text(value);
  const likely = range ? `, likely ${range.map(text).join(' to ')}` : '';
  return `${text(value)}, ${status}${likely}${original === undefined ? '' : `; the file has ${formatValue(original, spelling, true)}`}`;
}

// What is known of each cell of a table, for its plots and its rows.
import { formatCount } from '../../display/numbers.js';
import { reportOn } from '../data/errors.js';
import { isHidden } from '../data/gaps.js';
import { haveSameGaps } from '../data/inputs.js';
import type { ShownColumn, TableView } from '../data/table.js';
import type { Source } from '../engine/source.js';
import type { Run, State } from '../state.js';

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
export function shownRun({ run, gaps }: State): Run | null {
  return run && haveSameGaps(gaps, run.inputs.gaps) ? run : null;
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

export function isGap({ status }: Pick<Cell, 'status'>): boolean {
  return status !== 'observed' && status !== 'absent';
}

/** How a column's values are shown: as its levels, or its fills with the decimals that a file gets. */
export interface Spelling {
  levels?: readonly string[];
  decimals: number | null;
}

/** Readings with more decimals than this were never rounded. */
const MOST_DECIMALS = 12;

/** Those of the most precise reading. */
function decimalsOf({ values, table }: Source, parts: readonly ShownColumn[]): number | null {
  let decimals = 0;
  for (const { offset } of parts) {
    for (const row of table?.rowOffsets ?? []) {
      const value = values[row + offset];
      while (Math.abs(Math.round(value * 10 ** decimals) / 10 ** decimals - value) > 0)
        if (++decimals > MOST_DECIMALS) return null;
    }
  }
  return decimals;
}

export function spellingOf(state: State, source: Source, parts: readonly ShownColumn[]): Spelling {
  const [run, { name, levels }] = [shownRun(state), parts[0]];
  if (!run || levels) return { levels, decimals: null };
  // A text file's fills are cut to its own decimals, also where the method has not rounded them.
  const isText = ['csv', 'tsv', 'xlsx'].includes(source.description.format);
  return { decimals: reportOn(run, { name })?.decimals ?? (isText ? decimalsOf(source, parts) : null) };
}

export function matches(title: string, search: string): boolean {
  return title.toLowerCase().includes(search.trim().toLowerCase());
}

export function matchingColumns({ columns }: TableView, search: string): ShownColumn[] {
  return columns.filter(({ title }) => matches(title, search));
}

/** Every digit, but for the noise that a number of single precision shows as a double. */
export function exactText(value: number): string {
  const text = String(value);
  if (text.length < 16 || Number.isInteger(value) || Math.fround(value) !== value) return text;
  const shorter = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return String(shorter.find((candidate) => Math.fround(candidate) === value));
}

/** A reading is never cut. */
export function formatValue(value: number, { levels, decimals }: Spelling, isReading: boolean): string {
  if (Number.isNaN(value)) return '';
  if (levels) return levels[value] ?? '';
  const exact = exactText(value);
  if (decimals === null) return exact;
  const fixed = value.toFixed(Math.max(0, decimals));
  return isReading && Number(fixed) !== Number(exact) ? exact : fixed;
}

/** Such as "12 filled · 1 suspect". */
export function countsInWords(state: State, source: Source, parts: readonly ShownColumn[]): string {
  const counts = { filled: 0, missing: 0, suspect: 0, replaced: 0, observed: 0, absent: 0 };
  for (const { offset } of parts)
    for (const row of source.table?.rowOffsets ?? []) counts[cellAt(state, source, row + offset).status]++;
  const texts = (['filled', 'missing', 'suspect', 'replaced'] as const)
    .filter((status) => counts[status] > 0)
    .map(
      (status) => `${formatCount(counts[status])} ${status === 'missing' && shownRun(state) ? 'left empty' : status}`,
    );
  return texts.join(' · ') || 'No gaps';
}

export function describeCell(cell: Cell, spelling: Spelling): string {
  const { status, value, range, original } = cell;
  const text = (number: number): string => formatValue(number, spelling, !isEstimate(cell));
  if (status === 'missing') return 'missing';
  if (!isEstimate(cell)) return status === 'suspect' ? `${text(value)}, suspect` : text(value);
  const likely = range ? `, likely ${range.map(text).join(' to ')}` : '';
  return `${text(value)}, ${status}${likely}${original === undefined ? '' : `; the file has ${formatValue(original, spelling, true)}`}`;
}

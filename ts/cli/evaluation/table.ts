import { formatCount, formatShape } from '../../display/numbers.js';
import { METHOD_TITLES } from '../flags/methods.js';
import { formatScore, METRICS, type MetricName, type Scores } from './scores.js';
import { describeCondition, type Evaluation, type Trial } from './trials.js';

export interface Cell {
  text: string;
  /** The best score of its column, where methods compete. */
  best?: boolean;
}

/** The columns of one condition. Each has a cell for each row of the table. */
export interface Group {
  title: string;
  columns: { title: string; cells: Cell[] }[];
}

/** Laid out like the paper's: a row for each method, and a group of columns for each sampling rate. */
export interface Table {
  rows: string[];
  groups: Group[];
}

const GROUP_GAP = '    ';
const COLUMN_GAP = '  ';

export function tabulate({ design, trials }: Evaluation): Table {
  const baseline = design.scope === 'all' ? ['Observed'] : [];
  return {
    rows: [...baseline, ...trials[0].runs.map(({ method }) => METHOD_TITLES[method])],
    groups: trials.map((trial) => {
      const times = trial.runs.map(({ seconds }) => seconds?.toFixed(1) ?? 'failed');
      const time = { title: 'Time', cells: [...baseline.map(() => ''), ...times].map((text) => ({ text })) };
      const scores = design.metrics.map((metric) => ({
        title: METRICS[metric].title,
        cells: scoreCells(trial, metric),
      }));
      return { title: describeCondition(trial), columns: [...scores, time] };
    }),
  };
}

function scoreCells({ observed, runs }: Trial, metric: MetricName): Cell[] {
  const text = (scores: Scores): string => formatScore(metric, scores[metric]);
  const values = runs.map(({ scores }) => scores[metric] ?? NaN).filter((value) => !Number.isNaN(value));
  const best = METRICS[metric].best === 'highest' ? Math.max(...values) : Math.min(...values);
  const cells = runs.map(({ scores }) => ({
    text: text(scores),
    best: values.length > 1 && text(scores) === formatScore(metric, best),
  }));
  return observed ? [{ text: text(observed) }, ...cells] : cells;
}

/** What the figures are of, in a few sentences. */
export function caption({ shape, missing, design }: Evaluation): string[] {
  return [
    `The data is ${formatShape(shape)}${missing > 0 ? `, and already lacks ${formatCount(missing)} entries` : ''}.`,
    `Rates are the share of ${missing > 0 ? 'its observations' : 'entries'} kept (seed ${design.seed}).`,
    `Scores cover ${design.scope === 'all' ? 'all entries' : 'the hidden entries alone'}; times are in seconds.`,
  ];
}

/** Plain text. Groups that do not fit in `width` continue below. */
export function formatTable({ rows, groups }: Table, width: number): string {
  const names = ['', 'Method', ...rows];
  const stub = names.map((name) => name.padEnd(widest(names)));
  const blocks: string[][] = [];
  for (const lines of groups.map(groupLines)) {
    const last = blocks.at(-1);
    const block = last && last[0].length + GROUP_GAP.length + lines[0].length <= width ? last : [...stub];
    if (block !== last) blocks.push(block);
    lines.forEach((line, index) => (block[index] += GROUP_GAP + line));
  }
  return blocks.map((block) => block.map((line) => line.trimEnd()).join('\n')).join('\n\n');
}

/** Lines of equal length: the title, the column heads, then the rows. */
function groupLines({ title, columns }: Group): string[] {
  const aligned = columns.map((column) => {
    const texts = [column.title, ...column.cells.map(({ text }) => text)];
    return texts.map((text) => text.padStart(widest(texts)));
  });
  const lines = aligned[0].map((_, row) => aligned.map((column) => column[row]).join(COLUMN_GAP));
  const width = widest([title, ...lines]);
  const heading = title.length + 2 > width ? title.padEnd(width) : `${title} `.padEnd(width, '-');
  return [heading, ...lines.map((line) => line.padStart(width))];
}

function widest(texts: readonly string[]): number {
  return Math.max(...texts.map(({ length }) => length));
}

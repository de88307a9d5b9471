import { formatCount, formatShape, formatShare } from '../../display/numbers.js';
import { METHOD_TITLES } from '../flags/methods.js';
import { BASELINE_TITLES } from './baselines.js';
import { formatScore, METRICS, type MetricName } from './scores.js';
import { describeCondition, type Evaluation, type Trial } from './trials.js';

export interface Cell {
  text: string;
  /** The best score among the methods and the baselines. */
  best?: boolean;
}

/** The columns of one condition. Each has a cell for each row of the table. */
export interface Group {
  title: string;
  columns: { title: string; cells: Cell[] }[];
}

/** Laid out like the paper's: a row for each method, and a group of columns for each sampling rate. */
export interface ScoreTable {
  /** What the rows are, if not methods. */
  heading?: string;
  rows: string[];
  groups: Group[];
}

const MOST_COLUMNS = 40;
const LONGEST_NAME = 30;
const GROUP_GAP = '    ';
const COLUMN_GAP = '  ';

function contestants({ baselines, runs }: Trial): string[] {
  return [...baselines.map(({ name }) => BASELINE_TITLES[name]), ...runs.map(({ method }) => METHOD_TITLES[method])];
}

export function tabulate({ design, trials }: Evaluation): ScoreTable {
  const rows = [...(design.scope === 'all' ? ['Observed'] : []), ...contestants(trials[0])];
  return {
    rows,
    groups: trials.map((trial) => {
      const { observed, baselines, runs } = trial;
      const times = runs.map(({ seconds }) => seconds?.toFixed(1) ?? 'failed');
      const untimed = rows.slice(runs.length).map(() => '');
      const time = { title: 'Time', cells: [...untimed, ...times].map((text) => ({ text })) };
      const scores = design.metrics.map((metric) => ({
        title: METRICS[metric].title,
        cells: [
          ...(observed ? [{ text: formatScore(metric, observed[metric]) }] : []),
          ...competing(
            metric,
            [...baselines, ...runs].map(({ scores }) => scores[metric] ?? NaN),
          ),
        ],
      }));
      return { title: describeCondition(trial), columns: [...scores, time] };
    }),
  };
}

/** For a table: the error of each of its columns, and the sentence that says so. */
export function tabulateColumns({ design, trials }: Evaluation): (ScoreTable & { caption: string }) | undefined {
  if (!design.columns) return undefined;
  const { names } = design.columns;
  // A name is the user's text: it may be long, or hold characters that a terminal would act on.
  const rows = names.slice(0, MOST_COLUMNS).map((name) => name.replace(/\p{C}/gu, ' ').slice(0, LONGEST_NAME));
  const groups = trials.map((trial) => {
    const results = [...trial.baselines, ...trial.runs];
    const cells = rows.map((_, row) =>
      competing(
        'rmse',
        results.map(({ columnErrors }) => columnErrors?.[row] ?? NaN),
      ),
    );
    const columns = contestants(trial).map((title, at) => ({ title, cells: cells.map((row) => row[at]) }));
    return { title: describeCondition(trial), columns };
  });
  const rest = names.length > rows.length ? ` --json has all ${formatCount(names.length)}.` : '';
  return {
    heading: 'Column',
    rows,
    groups,
    caption: `The RMSE of each column's hidden entries, in its own unit.${rest}`,
  };
}

function competing(metric: MetricName, values: readonly number[]): Cell[] {
  const known = values.filter((value) => !Number.isNaN(value));
  const best = formatScore(metric, METRICS[metric].best === 'highest' ? Math.max(...known) : Math.min(...known));
  return values
    .map((value) => formatScore(metric, value))
    .map((text) => ({ text, best: known.length > 1 && text === best }));
}

/** What the figures are of, in a few sentences. */
export function caption({ shape, missing, design, trials }: Evaluation): string[] {
  const along = [...new Set(trials.flatMap(({ baselines }) => baselines.flatMap((baseline) => baseline.along ?? [])))];
  const coverages = trials.flatMap((trial) =>
    trial.runs.flatMap(({ coverage }) =>
      coverage === undefined ? [] : `${formatShare(coverage)} at ${describeCondition(trial)}`,
    ),
  );
  return [
    `The data is ${formatShape(shape)}${missing > 0 ? `, and already lacks ${formatCount(missing)} entries` : ''}.`,
    `Rates are the share of ${missing > 0 ? 'its observations' : 'entries'} kept (seed ${design.seed}).`,
    `Scores cover ${design.scope === 'all' ? 'all entries' : 'the hidden entries alone'}; times are in seconds.`,
    along.length === 0
      ? 'Mean is a baseline.'
      : `Mean and Linear (interpolation along ${along.join(' or ')}) are baselines.`,
    ...(coverages.length > 0
      ? [`Coverage of the hidden entries by auto's ${formatShare(design.level)} intervals: ${coverages.join(', ')}.`]
      : []),
  ];
}

/** Plain text. Groups that do not fit in `width` continue below. */
export function formatTable({ heading = 'Method', rows, groups }: ScoreTable, width: number): string {
  const names = ['', heading, ...rows];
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

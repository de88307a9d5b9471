// From the trials to their summary: the means over the seeds, with their spreads.
import { formatCount, formatShape, formatShare } from '../../display/numbers.js';
import { BASELINE_TITLES } from './baselines.js';
import { describeCondition, type Condition } from './conditions.js';
import type { Cell, Fields, ScoreTable, Summary } from './score-table.js';
import { formatScore, meanAndSpread, METRICS, type MetricName } from './scores.js';
import type { Evaluation, Run, Scored, Trial } from './trials.js';

const MOST_COLUMNS = 40;
const LONGEST_NAME = 30;

/** A row of the table under one condition, with a result for each seed. */
interface Entry {
  title: string;
  /** What tells it from the other rows, in a record. */
  keys: Fields;
  results: (Scored & Partial<Run>)[];
  kind: 'observed' | 'baseline' | 'method';
}

export function summarise(evaluation: Evaluation): Summary {
  const columns = tabulateColumns(evaluation);
  const byColumn = columns ? [{ caption: [columns.caption], table: columns }] : [];
  return {
    tables: [{ caption: caption(evaluation), table: tabulate(evaluation) }, ...byColumn],
    records: recordsOf(evaluation),
  };
}

function byCondition({ design, trials }: Evaluation): { condition: Condition; entries: Entry[] }[] {
  return design.conditions.map((condition) => ({
    condition,
    entries: entriesOf(trials.filter((trial) => trial.condition === condition)),
  }));
}

function entriesOf(trials: readonly Trial[]): Entry[] {
  const [{ observed, baselines, runs }] = trials;
  const zeroFilled = trials.map((trial) => ({ scores: trial.observed ?? {} }));
  return [
    ...(observed
      ? [{ title: 'Observed', keys: { method: 'observed' }, results: zeroFilled, kind: 'observed' as const }]
      : []),
    ...baselines.map(({ name }, at): Entry => {
      const results = trials.map((trial) => trial.baselines[at]);
      return { title: BASELINE_TITLES[name], keys: { method: name }, results, kind: 'baseline' };
    }),
    ...runs.map(({ contestant: { title, options, settings } }, at): Entry => {
      const results = trials.map((trial) => trial.runs[at]);
      return { title, keys: { method: options.method, ...settings }, results, kind: 'method' };
    }),
  ];
}

const competes = ({ kind }: Entry): boolean => kind !== 'observed';

export function tabulate(evaluation: Evaluation): ScoreTable {
  const conditions = byCondition(evaluation);
  const groups = conditions.map(({ condition, entries }) => {
    const scores = evaluation.design.metrics.map((metric) => {
      const valuesOf = ({ results }: Entry): (number | undefined)[] => results.map(({ scores }) => scores[metric]);
      const observed = entries.filter((entry) => !competes(entry)).map((entry) => cellOf(metric, valuesOf(entry)));
      const cells = [...observed, ...competing(metric, entries.filter(competes).map(valuesOf))];
      return { title: METRICS[metric].title, cells };
    });
    return { title: describeCondition(condition), columns: [...scores, { title: 'Time', cells: entries.map(timeOf) }] };
  });
  return { heading: 'Method', rows: conditions[0].entries.map(({ title }) => title), groups };
}

function timeOf({ results, kind }: Entry): Cell {
  if (kind !== 'method') return { text: '' };
  const { mean } = meanAndSpread(results.map(({ seconds }) => seconds));
  return { text: Number.isNaN(mean) ? 'failed' : mean.toFixed(1) };
}

/** For a table: the error of each of its columns, and the sentence that says so. */
export function tabulateColumns(evaluation: Evaluation): (ScoreTable & { caption: string }) | undefined {
  if (!evaluation.design.columns) return undefined;
  const { names } = evaluation.design.columns;
  const rows = names.slice(0, MOST_COLUMNS).map((name) => name.slice(0, LONGEST_NAME));
  const groups = byCondition(evaluation).map(({ condition, entries }) => {
    const rivals = entries.filter(competes);
    const cells = rows.map((_, row) =>
      competing(
        'rmse',
        rivals.map(({ results }) => results.map(({ columnErrors }) => columnErrors?.[row])),
      ),
    );
    const columns = rivals.map(({ title }, at) => ({ title, cells: cells.map((row) => row[at]) }));
    return { title: describeCondition(condition), columns };
  });
  const rest = names.length > rows.length ? ` --json has all ${formatCount(names.length)}.` : '';
  return {
    heading: 'Column',
    rows,
    groups,
    caption: `The RMSE of each column's hidden entries, in its own unit.${rest}`,
  };
}

function cellOf(metric: MetricName, values: readonly (number | undefined)[]): Cell {
  const { mean, spread = NaN } = meanAndSpread(values);
  return { text: formatScore(metric, mean), spread: Number.isNaN(spread) ? undefined : formatScore(metric, spread) };
}

/** `rivals` has the values of each, by seed. */
function competing(metric: MetricName, rivals: readonly (number | undefined)[][]): Cell[] {
  const known = rivals.map((values) => meanAndSpread(values).mean).filter((mean) => !Number.isNaN(mean));
  const best = formatScore(metric, METRICS[metric].best === 'highest' ? Math.max(...known) : Math.min(...known));
  return rivals
    .map((values) => cellOf(metric, values))
    .map((cell) => ({ ...cell, best: known.length > 1 && cell.text === best }));
}

function recordsOf(evaluation: Evaluation): Fields[] {
  const { metrics, seeds, columns, contestants } = evaluation.design;
  // Every record has the settings of all, so that these come before the scores.
  const names = contestants.flatMap(({ settings }) => Object.keys(settings));
  const unset = Object.fromEntries(names.map((name) => [name, undefined]));
  return byCondition(evaluation).flatMap(({ condition: { pattern, rate }, entries }) =>
    entries.map(({ keys, results }): Fields => {
      const figures = [
        ...metrics.map((metric) => fieldsOf(metric, results, ({ scores }) => scores[metric])),
        fieldsOf('seconds', results, ({ seconds }) => seconds),
        fieldsOf('iterations', results, ({ report }) => report?.iterations),
        ...(columns?.names ?? []).map((name, at) =>
          fieldsOf(`rmse of ${at + 1} ${name}`, results, ({ columnErrors }) => columnErrors?.[at]),
        ),
      ];
      const record: Fields = { pattern: pattern.name, rate, method: keys.method, ...unset, ...keys };
      return Object.assign(record, { seeds: seeds.length }, ...figures) as Fields;
    }),
  );
}

/** The mean of a figure over the results of the seeds, and with several its standard deviation. */
export function fieldsOf<Result>(
  name: string,
  results: readonly Result[],
  figureOf: (result: Result) => number | undefined,
): Fields {
  const { mean, spread } = meanAndSpread(results.map(figureOf));
  return spread === undefined ? { [name]: mean } : { [name]: mean, [`${name}_sd`]: spread };
}

/** What the figures are of, in a few sentences. */
export function caption(evaluation: Evaluation): string[] {
  const { shape, missing, design } = evaluation;
  const { seeds, scope } = design;
  const kept = `the share of ${missing > 0 ? 'its observations' : 'entries'} kept`;
  const hasLayers = design.conditions.some(({ pattern }) => pattern.layers.length > 1);
  return [
    `The data is ${formatShape(shape)}${missing > 0 ? `, and already lacks ${formatCount(missing)} entries` : ''}.`,
    `Rates are ${kept}${hasLayers ? ' by each pattern that has no amount of its own' : ''} (${describeSeeds(seeds)}).`,
    `Scores cover ${scope === 'all' ? 'all entries' : 'the hidden entries alone'}; times are in seconds.`,
    ...(design.hasBaselines ? [describeBaselines(evaluation)] : []),
    ...describeCoverage(evaluation),
  ];
}

export function describeSeeds(seeds: readonly number[]): string {
  return seeds.length > 1 ? `means and standard deviations over the seeds ${seeds.join(', ')}` : `seed ${seeds[0]}`;
}

function describeBaselines({ trials }: Evaluation): string {
  const along = [...new Set(trials.flatMap(({ baselines }) => baselines.flatMap((baseline) => baseline.along ?? [])))];
  return along.length === 0
    ? 'Mean is a baseline.'
    : `Mean and Linear (interpolation along ${along.join(' or ')}) are baselines.`;
}

function describeCoverage(evaluation: Evaluation): string[] {
  const { level } = evaluation.design;
  const coverages = byCondition(evaluation).flatMap(({ condition, entries }) =>
    entries.flatMap(({ title, results }) => {
      const { mean } = meanAndSpread(results.map(({ coverage }) => coverage));
      const whose = title === 'auto' ? '' : ` for ${title}`;
      return Number.isNaN(mean) ? [] : `${formatShare(mean)} at ${describeCondition(condition)}${whose}`;
    }),
  );
  if (level === undefined || coverages.length === 0) return [];
  return [`Coverage of the hidden entries by auto's ${formatShare(level)} intervals: ${coverages.join(', ')}.`];
}

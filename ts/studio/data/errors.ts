// How far off a result is, in the data's units, beside a fill that anybody could make.
import type { VariableReport } from 'dtnn';
import { shortNumber, shortShare } from '../../display/numbers.js';
import type { Scores } from '../engine/scores.js';
import type { Source } from '../engine/source.js';
import type { Run } from '../state.js';
import { memoLast } from '../ui/memo.js';
import { isHidden } from './gaps.js';
import { isMended } from './kind.js';
import type { ShownColumn, TableView } from './table.js';
import { withUnit } from './units.js';

/** Root mean squares, or for classes the shares that are wrong. */
export interface Errors {
  /** What the method expects of itself, if it can tell. */
  expected: number | null;
  /** Over the entries that a test hid. */
  actual: number | null;
  /** That of the trivial fill: over the hidden entries, or else over the readings. */
  plain: number;
  trivial: keyof typeof TRIVIAL_FILLS;
  unit?: string;
}

const TRIVIAL_FILLS = { mean: 'the average', line: 'a straight line across each gap', mode: 'the commonest answer' };
const SAMPLE_SIZE = 50_000;
/** A prime, so that the sample does not fall in with the length of an axis. */
const SAMPLE_STEP = 1_000_003;
/** Such as "Wind (m/s)". A number in brackets tells columns of one name apart. */
const UNIT_IN_NAME = /[([](?!\d+[)\]])([^()[\]]{1,12})[)\]](?: \(\d+\))?$/;

const meanOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The square of a miss. One of classes is 0 or 1, and one of angles is taken the short way round. */
function lossOf(kind: VariableReport['kind'] | undefined, miss: number): number {
  if (kind === 'class') return Number(miss !== 0);
  return (kind === 'angle' ? miss - 360 * Math.round(miss / 360) : miss) ** 2;
}

/** The one value that fits readings best. */
function centreOf(kind: VariableReport['kind'] | undefined, readings: readonly number[]): number {
  if (kind === 'angle') {
    const [east, north] = [Math.sin, Math.cos].map((part) =>
      meanOf(readings.map((angle) => part((angle * Math.PI) / 180))),
    );
    return (180 / Math.PI) * Math.atan2(east, north);
  }
  if (kind !== 'class') return meanOf(readings);
  const counts = new Map<number, number>();
  for (const reading of readings) counts.set(reading, (counts.get(reading) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a).at(0)?.[0] ?? NaN;
}

/** NaN replaced by straight lines, which stay level beyond the first and the last reading. */
function withLines(readings: readonly number[], times: readonly number[]): number[] {
  const known = [...readings.keys()].filter((row) => !Number.isNaN(readings[row]));
  let next = 0;
  return readings.map((_, row) => {
    while (next < known.length - 1 && known[next] < row) next++;
    const to = known[next];
    const from = to > row && next > 0 ? known[next - 1] : to;
    const share = from === to ? 0 : (times[row] - times[from]) / (times[to] - times[from]);
    return readings[from] + share * (readings[to] - readings[from]);
  });
}

/** What the report says of a column: of one group's part of it, where that is asked for and known. */
export function reportOn(
  { report }: Run,
  { name, group }: Pick<ShownColumn, 'name' | 'group'>,
): VariableReport | undefined {
  const { sites = [], variables = [] } = report.table ?? {};
  return [...sites.filter((site) => site.group === group), ...variables].find((variable) => variable.name === name);
}

/** Of one column of a table. `parts` are its plots: one, or one for each group. */
export function columnErrors({ values }: Source, table: TableView, run: Run, parts: readonly ShownColumn[]): Errors {
  const { causes } = run.inputs.gaps;
  const isTest = run.inputs.task === 'test';
  const { name, levels, group } = parts[0];
  const report = reportOn(run, { name, group: parts.length === 1 ? group : undefined });
  const kind = levels ? 'class' : report?.kind;
  const trivial = kind === 'class' ? 'mode' : isTest && table.isOrdered && kind !== 'angle' ? 'line' : 'mean';
  const [actual, plain] = [new Array<number>(), new Array<number>()];
  for (const { offset } of parts) {
    const readings = table.rowOffsets.map((row) => (causes[row + offset] === 0 ? values[row + offset] : NaN));
    const centre = centreOf(kind, readings.filter(Number.isFinite));
    const lines = trivial === 'line' ? withLines(readings, table.times) : undefined;
    table.rowOffsets.forEach((start, row) => {
      const at = start + offset;
      if (isTest ? !isHidden(causes[at]) || Number.isNaN(run.data[at]) : causes[at] !== 0) return;
      if (isTest) actual.push(lossOf(kind, run.data[at] - values[at]));
      plain.push(lossOf(kind, (lines?.[row] ?? centre) - values[at]));
    });
  }
  const errorOf = (losses: number[]): number => meanOf(losses.filter(Number.isFinite)) ** (kind === 'class' ? 1 : 0.5);
  return {
    expected: (kind === 'class' ? report?.estimatedErrorRate : report?.estimatedRmse) ?? null,
    actual: actual.length > 0 ? errorOf(actual) : null,
    plain: errorOf(plain),
    trivial,
    unit: kind === 'angle' ? '°' : UNIT_IN_NAME.exec(name)?.[1],
  };
}

/** The plots of each column, by its name. */
export const partsByName = memoLast(({ columns }: TableView) => {
  const parts = new Map<string, ShownColumn[]>();
  for (const column of columns) if (!parts.get(column.name)?.push(column)) parts.set(column.name, [column]);
  return parts;
});

/** Of each column of a table, by its name. */
export const tableErrors = memoLast((run: Run, source: Source): ReadonlyMap<string, Errors> => {
  const { table } = source;
  return new Map(
    table && [...partsByName(table)].map(([name, parts]) => [name, columnErrors(source, table, run, parts)]),
  );
});

const spreadOf = memoLast(({ values }: Source): number => {
  const count = Math.min(values.length, SAMPLE_SIZE);
  const sample = Array.from({ length: count }, (_, draw) => values[(draw * SAMPLE_STEP) % values.length]);
  const readings = sample.filter(Number.isFinite);
  const mean = meanOf(readings);
  return Math.sqrt(meanOf(readings.map((value) => (value - mean) ** 2)));
});

/** Of data in one unit. */
export function arrayErrors(source: Source, { report }: Run, scores: Scores | null): Errors {
  return {
    expected: report.estimatedRmse,
    actual: scores?.rmse ?? null,
    plain: scores?.plainRmse ?? spreadOf(source),
    trivial: 'mean',
    unit: source.unit ?? (isMended(source) && source.description.dtype === 'uint8' ? 'of 255 levels' : undefined),
  };
}

/** A test's error as a share of the trivial fill's, which has no unit and so can be averaged over columns. */
export function errorShareOf(source: Source, run: Run, scores: Scores | null): number {
  const all = source.kind === 'table' ? [...tableErrors(run, source).values()] : [arrayErrors(source, run, scores)];
  return meanOf(all.map(({ actual, plain }) => (actual ?? NaN) / plain).filter(Number.isFinite));
}

/** Empty where the error is not known. */
export function errorsInWords({ expected, actual, plain, trivial, unit }: Errors): string {
  const error = actual ?? expected;
  if (error === null || Number.isNaN(error)) return '';
  const isClass = trivial === 'mode';
  const size = (value: number): string => (isClass ? shortShare(value) : withUnit(shortNumber(value, 3), unit));
  const forecast = isClass
    ? `About ${size(error)} of the fills are likely to be wrong`
    : `A fill is likely to be off by about ${size(error)}`;
  const outcome = isClass
    ? `${size(error)} of the hidden values came back wrong`
    : `The hidden values came back off by about ${size(error)}`;
  const own = actual === null ? forecast : expected === null ? outcome : `${outcome} (${size(expected)} was expected)`;
  return Number.isNaN(plain) ? `${own}.` : `${own}, against ${size(plain)} for ${TRIVIAL_FILLS[trivial]}.`;
}

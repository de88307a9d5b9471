// What the report says of a table.
import { sum } from '../../../base/statistics.js';
import type { TableReport, VariableReport, Warning } from '../../../pipeline/result.js';
import type { Column, Table } from '../../../table/table.js';
import type { FilledColumn } from './answer.js';
import { startsOf } from './clock.js';
import type { Coding } from './coding.js';
import type { TableEstimator } from './estimators/estimator.js';
import { listNames } from './match.js';
import type { TableModel } from './model.js';
import { READ, WANTED, type Sheet, type Variable } from './sheet.js';

/** No gap of up to this many rows is worth a warning. */
const LONG_GAP = 12;

/** `coding` is absent for a column that the model does not know. */
export function variableReport(
  { name, count, error, levels }: FilledColumn,
  coding: Coding | undefined,
): VariableReport {
  const kind = !coding || coding.kind === 'empty' ? (levels ? 'class' : 'number') : coding.kind;
  return {
    name,
    kind,
    decimals: coding?.decimals ?? null,
    scale: coding?.features.at(0)?.even.warp ?? 'linear',
    filled: count,
    estimatedRmse: kind === 'class' ? null : error,
    ...(kind === 'class' && error !== null && { estimatedErrorRate: Math.min(error ** 2, 1) }),
  };
}

/** The report's `sites`, with each variable of each station that is not yet among them. */
export function reportStations(
  table: Table,
  columns: readonly FilledColumn[],
  { variables, sites = [] }: TableReport,
): TableReport['sites'] {
  const { groups } = table;
  const starts = startsOf(table);
  const known = new Map(sites.map((site) => [`${site.name}/${site.group}`, site]));
  return columns.flatMap(({ name, levels, filled, misses }, c) =>
    (levels || !groups ? [] : starts.slice(1)).map((end, k) => {
      const group = String(groups?.labels[groups.codes[starts[k]]]);
      const count = filled.subarray(starts[k], end).reduce((total, flag) => total + flag, 0);
      const squares = misses?.subarray(starts[k], end).reduce((total, miss) => total + miss ** 2, 0) ?? NaN;
      const estimatedRmse = Number.isNaN(squares / count) ? null : Math.sqrt(squares / count);
      return known.get(`${name}/${group}`) ?? { ...variables[c], group, filled: count, estimatedRmse };
    }),
  );
}

/** Over all variables whose error is known, each in its own units. */
export function overallRmse(variables: readonly VariableReport[]): number | null {
  const known = variables.flatMap(({ filled, estimatedRmse, estimatedErrorRate }) => {
    const error = estimatedRmse ?? Math.sqrt(estimatedErrorRate ?? NaN);
    return Number.isNaN(error) ? [] : [{ filled, error }];
  });
  if (known.length === 0) return null;
  const unit = known.reduce((most, { error }) => Math.max(most, error), 0) || 1;
  const squares = sum(known.map(({ filled, error }) => filled * (error / unit) ** 2));
  return unit * Math.sqrt(squares / sum(known.map(({ filled }) => filled)));
}

/** `counts` has each variable's gaps in each situation. */
export function sharesOf(
  estimators: readonly TableEstimator[],
  weights: TableModel['weights'],
  counts: readonly number[][],
): Record<string, number> {
  const totals = estimators.map(() => 0);
  counts.forEach((own, n) =>
    own.forEach((count, s) => weights[n][s].forEach((weight, e) => (totals[e] += count * weight))),
  );
  const total = sum(totals) || 1;
  const shareOf = (name: string): number => sum(totals.filter((_, e) => estimators[e].name === name)) / total;
  return Object.fromEntries(estimators.map(({ name }) => [name, shareOf(name)]));
}

/** Over several fills, each of `count` gaps. */
export function pooledShares(
  parts: readonly { weights: Record<string, number>; count: number }[],
): Record<string, number> {
  const total = sum(parts.map(({ count }) => count)) || 1;
  const shares = new Map<string, number>();
  for (const { weights, count } of parts) {
    for (const [name, share] of Object.entries(weights))
      shares.set(name, (shares.get(name) ?? 0) + (share * count) / total);
  }
  return Object.fromEntries(shares);
}

/** `columns` has the table's for each of the sheet's variables. */
export function warningsOf(
  { variables, ordered }: Sheet,
  columns: readonly Column[],
  { reusable }: TableModel,
): Warning[] {
  const warnings: Warning[] = [];
  const untried = ordered && !reusable ? variables.filter(hasUntriedGap).map(({ model }) => model) : [];
  if (untried.length > 0) {
    const subject = variables.length > 1 ? `In ${listNames(untried, 3)}, a gap` : 'A gap';
    const message = `${subject} is too long to be tried on the readings, so the true error may be larger than estimated.`;
    warnings.push({ code: 'UNCERTAIN_ERROR', message });
  }
  const strange = reusable ? variables.filter(isStrange).map(({ model }) => model) : [];
  if (strange.length > 0) {
    const message = `Most readings of ${listNames(strange, 3)} lie well outside the range that the model was fitted on, so the true error may be larger than estimated. Check the units, or fit anew.`;
    warnings.push({ code: 'UNCERTAIN_ERROR', message });
  }
  const unlearned = columns.filter(
    ({ values, excluded }, n) =>
      reusable &&
      variables[n].model.kind === 'empty' &&
      values.some((value, row) => Number.isNaN(value) && !excluded?.[row]),
  );
  if (unlearned.length > 0) {
    warnings.push({
      code: 'EMPTY_SLICES',
      message: `The model saw no reading of ${listNames(unlearned, 3)}, so the gaps there stay empty.`,
    });
  }
  return warnings;
}

/** Whether it is mostly filled in a gap too long to have been copied among its readings. */
function hasUntriedGap({ states, features }: Variable): boolean {
  let [longest, length, observed, wanted] = [0, 0, 0, 0];
  for (let row = 0; row < states.length; row++) {
    length = states[row] === WANTED ? length + 1 : 0;
    longest = Math.max(longest, length);
    observed += +(states[row] === READ);
    wanted += +(states[row] === WANTED);
  }
  return features.length > 0 && longest > Math.max(observed / 2, LONG_GAP, wanted / 2);
}

/** Whether most of its readings lie further outside the range of the fit than half its width. A total is meant to. */
function isStrange({ model: { kind, range, levels }, readings }: Variable): boolean {
  const margin = (range[1] - range[0]) / 2;
  let [outside, observed] = [0, 0];
  for (let row = 0; row < readings.length && kind !== 'cumulative' && !levels; row++) {
    outside += +(readings[row] < range[0] - margin || readings[row] > range[1] + margin);
    observed += +!Number.isNaN(readings[row]);
  }
  return outside > observed / 2;
}

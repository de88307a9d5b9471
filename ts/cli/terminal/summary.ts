import type { Decision, Interval, Report } from 'dtnn';
import type { Dataset, Description } from 'dtnn/io';
import { formatCount, formatDuration, formatNumber, formatShare } from '../../display/numbers.js';
import { variablesTogether } from '../files/history.js';
import { summariseTable } from './variables.js';

/** What a run did and how far to trust it, in a few lines. */
export function summarise(
  report: Report,
  { interval, axes }: { interval?: Interval; axes?: Dataset['axes'] } = {},
): string {
  const { method, observed, filled, excluded = 0, timeAxes, iterations, estimatedRmse, weights, timings } = report;
  const total = observed + filled + excluded;
  const how = method === 'auto' ? method : `${method}, ${iterations} iteration${iterations === 1 ? '' : 's'},`;
  const lines = [
    `Filled ${formatCount(filled)} of ${formatCount(total)} entries (${formatShare(filled / total)}) ` +
      `with ${how} in ${formatDuration(timings.total)}.`,
  ];
  if (report.excluded !== undefined) {
    // Where the file does not name its axes, time was a guess that the user should see.
    const guess =
      timeAxes && !axes ? `, taking ${timeAxes.length > 1 ? 'axes' : 'axis'} ${timeAxes.join(' and ')} for time` : '';
    lines.push(
      `Left ${formatCount(excluded)} ${excluded === 1 ? 'entry' : 'entries'} empty (${formatShare(excluded / total)})${guess}.`,
    );
  }
  if (report.table) lines.push(...summariseTable(report.table));
  // One figure for variables in different units would mean nothing.
  const hasOneUnit = (report.table?.variables.length ?? variablesTogether(axes)?.length ?? 1) === 1;
  if (!hasOneUnit && !report.table && estimatedRmse !== null) {
    lines.push(
      'The variables have units of their own, and so no one error. For each entry, see --save-lower and --save-upper.',
    );
  }
  if (estimatedRmse !== null && hasOneUnit) {
    lines.push(`Estimated error of the filled entries: ${formatNumber(estimatedRmse)} (RMSE, in the data's units).`);
  }
  const width = interval && hasOneUnit && meanWidth(interval, filled);
  if (width) lines.push(`The ${formatShare(interval.level)} intervals are ${formatNumber(width)} wide on average.`);
  if (report.route?.length) lines.push(describeRoute(report.route));
  const shares = Object.entries(weights ?? {})
    .filter(([, weight]) => weight >= 0.005)
    .sort(([, first], [, second]) => second - first)
    .map(([name, weight]) => `${name} ${Math.round(100 * weight)}%`);
  if (shares.length > 0) lines.push(`Weights of the estimators: ${shares.join(', ')}.`);
  return lines.join('\n');
}

/** The choices alone. The report has their reasons. */
function describeRoute(route: readonly Decision[]): string {
  return `Route: ${route.map(({ choice }) => (choice.endsWith('.') ? choice : `${choice}.`)).join(' ')}`;
}

/** Over the entries that are estimates, which include replaced readings. Others have no width. */
function meanWidth({ lower, upper }: Interval, filled: number): number {
  let [total, wide] = [0, 0];
  for (let i = 0; i < lower.data.length; i++) {
    const width = upper.data[i] - lower.data[i];
    if (!(width > 0)) continue;
    total += width;
    wide++;
  }
  return total / Math.max(filled, wide, 1);
}

/** Advice on values that may stand for gaps, if there are any. */
export function missingHint({ markers = [], suggestedMissing }: Description): string | undefined {
  if (markers.length > 0) {
    const flags = markers.map((marker) => `--missing ${marker}`).join(' ');
    return `hint: The data has ${markers.join(' and ')}, far from its other values. If that marks gaps, add ${flags}.`;
  }
  if (suggestedMissing === null) return undefined;
  return 'hint: The data has no gaps but many zeros. If they stand for gaps, add --missing 0.';
}

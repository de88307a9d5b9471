import type { Report } from 'dtnn';
import type { Description } from 'dtnn/io';
import { formatCount, formatDuration, formatNumber, formatShare } from '../../display/numbers.js';
import { describeTable } from './variables.js';

/** What a run did and how far to trust it, in a few lines. */
export function summarise(report: Report): string {
  const { method, observed, filled, iterations, estimatedRmse, weights, timings } = report;
  const total = observed + filled;
  const how = method === 'auto' ? method : `${method}, ${iterations} iteration${iterations === 1 ? '' : 's'},`;
  const lines = [
    `Filled ${formatCount(filled)} of ${formatCount(total)} entries (${formatShare(filled / total)}) ` +
      `with ${how} in ${formatDuration(timings.total)}.`,
  ];
  if (report.table) lines.push(...describeTable(report.table));
  // One figure for variables in different units would mean nothing.
  if (estimatedRmse !== null && (report.table?.variables.length ?? 1) === 1) {
    lines.push(`Estimated error of the filled entries: ${formatNumber(estimatedRmse)} (RMSE, in the data's units).`);
  }
  const shares = Object.entries(weights ?? {})
    .filter(([, weight]) => weight >= 0.005)
    .sort(([, first], [, second]) => second - first)
    .map(([name, weight]) => `${name} ${Math.round(100 * weight)}%`);
  if (shares.length > 0) lines.push(`Weights of the estimates: ${shares.join(', ')}.`);
  return lines.join('\n');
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

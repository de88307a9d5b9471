import type { TableReport, VariableReport } from 'dtnn';
import { formatCount, formatNumber, formatShare } from '../../display/numbers.js';

/** Of a wider table, those with the most gaps are shown. */
const MAX_LISTED = 16;

/** What was assumed of a table, and the error of each variable that had gaps. */
export function describeTable({ ordered, periods, variables }: TableReport): string[] {
  const cycles = periods.length > 0 ? `, with cycles of ${periods.map(formatNumber).join(' and ')} steps` : '';
  const lines = [ordered ? `Taken as a series${cycles}.` : 'Taken as rows in no order.'];
  const filled = variables.filter((variable) => variable.filled > 0);
  const listed = new Set([...filled].sort((a, b) => b.filled - a.filled).slice(0, MAX_LISTED));
  const rows = filled
    .filter((variable) => listed.has(variable))
    .map((variable) => [variable.name, formatCount(variable.filled), errorOf(variable), kindOf(variable)]);
  const table = [['variable', 'filled', 'estimated error', 'taken as (--kind overrules it)'], ...rows];
  const widths = table[0].map((_, column) => Math.max(...table.map((row) => row[column].length)));
  for (const [name, count, error, kind] of rows.length > 0 ? table : []) {
    lines.push(`  ${name.padEnd(widths[0])}  ${count.padStart(widths[1])}  ${error.padStart(widths[2])}  ${kind}`);
  }
  if (filled.length > rows.length) lines.push(`  and ${filled.length - rows.length} more, which --json lists`);
  return lines;
}

function errorOf({ estimatedRmse, estimatedErrorRate }: VariableReport): string {
  if (estimatedErrorRate !== undefined) return `${formatShare(estimatedErrorRate)} wrong`;
  return estimatedRmse === null ? 'unknown' : `${formatNumber(estimatedRmse)} RMSE`;
}

function kindOf({ kind, decimals, scale }: VariableReport): string {
  const isWhole = decimals === 0 && ['number', 'angle', 'cumulative'].includes(kind);
  return [kind, ...(isWhole ? ['whole'] : []), ...(scale === 'linear' ? [] : [`${scale} scale`])].join(', ');
}

import type { TableReport, VariableReport } from 'dtnn';
import { describeCarried, namesOf } from '../../display/columns.js';
import { formatCount, formatNumber, formatShare } from '../../display/numbers.js';

/** Of a wider table, those with the most gaps are shown. */
const MAX_LISTED = 16;

/** What was assumed of a table, and the error of each variable that had gaps. */
export function summariseTable(report: TableReport): string[] {
  const { ordered, periods, variables, time = [], by = [], groups = 0, addedRows = 0, carried = [] } = report;
  const cycles = periods.length > 0 ? `, with cycles of ${periods.map(formatNumber).join(' and ')} steps` : '';
  const along = time.length > 0 ? ` along ${namesOf(time)}` : '';
  const grouped = by.length > 0 ? `, in ${formatCount(groups)} group${groups === 1 ? '' : 's'} by ${namesOf(by)}` : '';
  const lines = [`Taken as ${ordered || along ? `a series${along}` : 'rows in no order'}${grouped}${cycles}.`];
  if (addedRows > 0) {
    lines.push(
      `Added ${formatCount(addedRows)} row${addedRows === 1 ? '' : 's'} for absent times (--no-new-rows adds none).`,
    );
  }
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
  return carried.length > 0 ? [...lines, `Not filled: ${describeCarried(carried)}.`] : lines;
}

function errorOf({ estimatedRmse, estimatedErrorRate }: VariableReport): string {
  if (estimatedErrorRate !== undefined) return `${formatShare(estimatedErrorRate)} wrong`;
  return estimatedRmse === null ? 'unknown' : `${formatNumber(estimatedRmse)} RMSE`;
}

function kindOf({ kind, decimals, scale }: VariableReport): string {
  const isWhole = decimals === 0 && ['number', 'angle', 'cumulative'].includes(kind);
  return [kind, ...(isWhole ? ['whole'] : []), ...(scale === 'linear' ? [] : [`${scale} scale`])].join(', ');
}
